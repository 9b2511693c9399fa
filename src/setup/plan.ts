import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '../config/environment.js';
import { generatedKey, KEY_FILE } from '../config/secret-key.js';
import { SettingReader } from '../config/setting-reader.js';
import { readSettings, readStorage } from '../config/settings.js';
import { HooklineError } from '../runtime/errors.js';
import type { Values } from './env-file.js';
import { answer, type Asked, type Prompt } from './questions.js';

export interface Sources {
  flags: Partial<Record<Asked, string>>;
  /** What .env holds. */
  saved: Values;
  environment: Environment;
  prompt?: Prompt;
}

const MANAGED_IDENTITY = 'UserAssignedMSI';

/** What .env must hold for the chosen host. A secret is made only where none is in use. */
export async function planSettings(sources: Sources): Promise<Values> {
  const { flags, saved, environment, prompt } = sources;
  const known: Environment = {
    // As `teams app create` names them.
    MicrosoftAppId: saved.CLIENT_ID,
    MicrosoftAppTenantId: saved.TENANT_ID,
    MicrosoftAppPassword: saved.CLIENT_SECRET,
    ...filled(environment),
    ...filled(saved),
    ...filled(flags),
  };
  const host = await answer(['SETUP_HOST'], known, prompt);
  const isAzure = host.SETUP_HOST === 'azure';
  const isManaged = saved.MicrosoftAppType?.toLowerCase() === MANAGED_IDENTITY.toLowerCase();
  if ((saved.MicrosoftAppId ?? saved.CLIENT_ID) && isAzure !== isManaged) {
    throw new HooklineError(
      'conflict',
      `.env is for a bot that runs on ${isManaged ? 'Azure' : 'your own server'}. Choose that host, or move .env away to set up another bot.`,
    );
  }
  const values = isAzure
    ? await forAzure(known, prompt)
    : await forOwnServer({ ...known, ...host }, sources);
  return { ...host, ...filled(values) };
}

async function forAzure(known: Environment, prompt?: Prompt): Promise<Environment> {
  const withGroup = { SETUP_GROUP: 'hookline', ...known };
  checkKey(known);
  if (known.MicrosoftAppId) {
    // It is deployed, so a secret that is not here is in its vault, and must stay as it is.
    const names: Asked[] = ['MicrosoftAppId', 'HOOKLINE_PUBLIC_URL', 'POSTGRES_PASSWORD'];
    return {
      ...(await answer(['SETUP_GROUP', ...names], withGroup, prompt)),
      MicrosoftAppType: MANAGED_IDENTITY,
    };
  }
  return {
    ...(await answer(['SETUP_GROUP', 'SETUP_REGION'], withGroup, prompt)),
    SETUP_NEW_VAULT: 'true',
    MicrosoftAppType: MANAGED_IDENTITY,
    HOOKLINE_ADMIN_TOKEN: known.HOOKLINE_ADMIN_TOKEN ?? newToken(),
    HOOKLINE_SECRET_KEY: secretKey(known),
    POSTGRES_PASSWORD: known.POSTGRES_PASSWORD ?? newPassword(),
  };
}

async function forOwnServer(known: Environment, { saved, prompt }: Sources): Promise<Environment> {
  const names: Asked[] = ['MicrosoftAppId', 'MicrosoftAppTenantId', 'HOOKLINE_PUBLIC_URL'];
  if (!known.CertificateThumbprint) names.push('MicrosoftAppPassword');
  const isCompose = known.SETUP_HOST === 'compose';
  // A server that has run on SQLite made its own key, perhaps in a volume that cannot be seen from here.
  const mayHaveOwnKey =
    !isCompose &&
    !known.DATABASE_URL &&
    Object.keys(saved).some((name) => /^(MicrosoftAppId$|HOOKLINE_)/.test(name));
  checkKey(known);
  const values = {
    MicrosoftAppType: known.MicrosoftAppType ?? 'SingleTenant',
    ...(await answer(names, known, prompt)),
    HOOKLINE_ADMIN_TOKEN: known.HOOKLINE_ADMIN_TOKEN ?? newToken(),
    ...(!mayHaveOwnKey && { HOOKLINE_SECRET_KEY: secretKey(known) }),
    ...(isCompose && { POSTGRES_PASSWORD: known.POSTGRES_PASSWORD ?? newPassword() }),
  };
  readSettings({ ...known, ...values });
  return values;
}

function checkKey(known: Environment): void {
  const reader = new SettingReader(known);
  readStorage(reader);
  reader.finish();
}

/** The key that is set, or the one that this folder's data is sealed with, or else a new one. */
function secretKey(known: Environment): string {
  if (known.HOOKLINE_SECRET_KEY) return known.HOOKLINE_SECRET_KEY;
  const { dataDir } = readStorage(new SettingReader(known));
  const key = existsSync(join(dataDir, KEY_FILE)) ? generatedKey(dataDir) : randomBytes(32);
  return key.toString('base64');
}

function newToken(): string {
  return randomBytes(32).toString('base64url');
}

/** Azure wants three kinds of character in it, which chance alone does not promise. */
function newPassword(): string {
  return `Hl1${newToken()}`;
}

function filled(values: Environment): Values {
  return Object.fromEntries(
    Object.entries(values).filter((entry): entry is [string, string] => Boolean(entry[1]?.trim())),
  );
}
