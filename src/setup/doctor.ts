import { existsSync, readFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import type { Environment } from '../config/environment.js';
import { readSettings, type Settings } from '../config/settings.js';
import { messageOf } from '../runtime/errors.js';
import { loadConfig } from '../service/config-file.js';
import { decodeText } from '../text/encoding.js';
import { buildAppPackage, readManifest } from './app-package.js';
import { checkCredentials } from './check-credentials.js';
import { checkDatabase, checkRefusal } from './check-database.js';
import { checkProxy } from './check-proxy.js';
import { checkPublicUrl } from './check-public-url.js';
import { checkServiceHosts } from './check-service-hosts.js';
import { failed, ok, skipped, warning, type Finding, type Result } from './finding.js';

const SHORTEST_TOKEN = 24;
const READ_BY_SANDBOX = ['Settings', 'hookline.yaml', 'Proxy'];

/** Checks a set-up, part by part, and changes nothing. */
export async function* diagnose(
  env: Environment,
  zipPath: string,
  isSandbox = false,
): AsyncGenerator<Result> {
  let settings: Settings;
  try {
    settings = readSettings(env);
  } catch (error) {
    yield ['Settings', failed(messageOf(error))];
    yield ['The rest', skipped('It depends on the settings.')];
    return;
  }
  const checks: Record<string, () => Finding | Promise<Finding>> = {
    Settings: () => checkTokens(settings),
    'hookline.yaml': () => {
      const { commands, hooks, declared } = loadConfig(env);
      return ok(
        `Commands: ${commands.length}. Hooks with a design of their own: ${hooks.length}. Declared hooks: ${declared.length}.`,
      );
    },
    ...(settings.proxies.https && { Proxy: () => checkProxy(settings, env) }),
    Database: () => checkDatabase(settings),
    'Bot credentials': () => checkBot(settings, env),
    'Service hosts': () => checkServiceHosts(settings),
    'Public URL': () => checkPublicUrl(settings),
    Manifest: () =>
      settings.bot
        ? checkManifest(env, zipPath)
        : skipped('With no bot there is no app to install.'),
  };
  for (const [part, check] of Object.entries(checks)) {
    if (isSandbox && !READ_BY_SANDBOX.includes(part)) {
      yield [part, skipped('The sandbox brings its own.')];
      continue;
    }
    yield [
      part,
      await Promise.resolve()
        .then(check)
        .catch((error: unknown) => failed(messageOf(error))),
    ];
  }
}

function checkTokens({ adminToken }: Settings): Finding {
  if (adminToken && adminToken.length < SHORTEST_TOKEN) {
    return warning(
      'HOOKLINE_ADMIN_TOKEN is short enough to guess. Make one with: openssl rand -base64 32',
    );
  }
  return ok('They are complete.');
}

async function checkBot(settings: Settings, env: Environment): Promise<Finding> {
  const finding = await checkCredentials(settings, env);
  if (finding.verdict === 'failed' || !settings.bot) return finding;
  // What is wrong with the database has its own line.
  return (await checkRefusal(settings).catch(() => undefined)) ?? finding;
}

function checkManifest(env: Environment, zipPath: string): Finding {
  const { manifest } = buildAppPackage(env, []);
  if (!existsSync(zipPath)) return ok('“hookline package” can build the app from these settings.');

  const fix = 'Run “hookline package” again with a higher --app-version, and upload it.';
  try {
    const packaged = readManifest(
      decodeText(Buffer.from(unzipSync(readFileSync(zipPath))['manifest.json'] ?? [])),
    );
    if (packaged.bots[0].botId !== manifest.bots[0].botId)
      return failed(`${zipPath} is for another bot than MicrosoftAppId. ${fix}`);
    if (packaged.validDomains.join() !== manifest.validDomains.join())
      return failed(`${zipPath} is for another host than HOOKLINE_PUBLIC_URL. ${fix}`);
    return ok(`${zipPath} matches the settings.`);
  } catch (error) {
    return failed(`${zipPath} is no Teams app (${messageOf(error)}). ${fix}`);
  }
}
