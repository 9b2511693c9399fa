import { realpathSync, writeFileSync } from 'node:fs';
import { zipSync } from 'fflate';
import { readSettingsFile } from '../config/environment.js';
import { HooklineError, messageOf } from '../runtime/errors.js';
import { packagePath } from '../runtime/package-info.js';
import { loadConfig } from '../service/config-file.js';
import { buildAppPackage } from './app-package.js';
import { azureParameters, leftBehind, PARAMETERS_FILE } from './azure-parameters.js';
import { portableSpelling, valuesIn, withValues, type Values } from './env-file.js';
import { nextSteps } from './next-steps.js';
import { planSettings, type Sources } from './plan.js';
import { writePrivateFile } from './private-file.js';
import { SITE_ZIP, siteFiles } from './site-files.js';

export interface SetupOptions extends Omit<Sources, 'saved'> {
  appZip: string;
  appVersion?: string;
  withSite: boolean;
}

export interface SetupResult {
  written: string[];
  warnings: string[];
  steps: string;
}

/** Writes what an installation needs into this folder, once all of it is known to be right. */
export async function setUp(options: SetupOptions): Promise<SetupResult> {
  const before = readSettingsFile('.env');
  const planned = await planSettings({ ...options, saved: valuesIn(before) });
  const after = withValues(before, planned);
  const values = valuesIn(after);
  const env = { ...options.environment, ...values };
  const { commands } = loadConfig(env, { withHooks: false });

  const secrets = new Map([['.env', after]]);
  const zips = new Map<string, Record<string, Uint8Array>>();
  const warnings = warningsAbout(values, planned);
  if (values.MicrosoftAppId) {
    // A Teams-managed bot, whose id `teams app create` saved, has no single sign-on.
    const withTabs = values.CLIENT_ID !== values.MicrosoftAppId || 'HOOKLINE_ENTRA_APP_ID' in env;
    const app = buildAppPackage(env, commands, options.appVersion, withTabs);
    zips.set(options.appZip, app.files);
    warnings.push(...app.warnings);
  }
  if (values.SETUP_HOST === 'azure') {
    secrets.set(PARAMETERS_FILE, azureParameters(values));
    const configPath = values.HOOKLINE_CONFIG ?? options.environment.HOOKLINE_CONFIG;
    if (options.withSite)
      zips.set(SITE_ZIP, siteFiles(packagePath(), configPath?.trim() || 'hookline.yaml'));
  }

  for (const [path, text] of secrets) writePrivateFile(path, text);
  for (const [path, files] of zips) writeZip(path, files);
  return {
    written: [...secrets.keys(), ...zips.keys()],
    warnings,
    steps: nextSteps(values, options.appZip),
  };
}

export function writeZip(path: string, files: Record<string, Uint8Array>): void {
  try {
    writeFileSync(path, zipSync(files));
  } catch (error) {
    throw new HooklineError('bad-request', `Cannot write the package: ${messageOf(error)}`);
  }
}

function warningsAbout(values: Values, planned: Values): string[] {
  if (values.SETUP_HOST === 'azure') {
    return leftBehind(values).map(
      (name) => `${name} does not reach Azure. Add it to the app settings in azuredeploy.json.`,
    );
  }
  const warnings = Object.entries(planned)
    .filter(([, value]) => portableSpelling(value) === undefined)
    .map(([name]) => `Docker may misread the quotes in ${name}. Hookline itself reads them right.`);
  if (values.SETUP_HOST === 'compose' && realpathSync('.') !== realpathSync(packagePath()))
    warnings.push(`The compose file reads ${packagePath('.env')}. Copy .env there.`);
  return warnings;
}
