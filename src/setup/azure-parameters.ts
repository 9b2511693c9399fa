import type { Values } from './env-file.js';

export const PARAMETERS_FILE = 'azure.secrets.json';

/** The template's parameter for each setting that it takes from .env. */
const PARAMETERS = {
  POSTGRES_PASSWORD: 'databasePassword',
  HOOKLINE_SECRET_KEY: 'newSecretKey',
  HOOKLINE_OLD_SECRET_KEYS: 'oldSecretKeys',
  HOOKLINE_ADMIN_TOKEN: 'newAdminToken',
  HOOKLINE_ENTRA_APP_ID: 'entraAppId',
  HOOKLINE_MANAGERS: 'managers',
  HOOKLINE_ACTION_ALLOW: 'actionAllow',
};
const NOT_FOR_THE_SITE =
  /^(SETUP_|MicrosoftApp|HOOKLINE_(PUBLIC_URL|CONFIG|DATA_DIR)$|PORT$|HOST$)/;

/** A parameters file, which keeps secrets off the command line. */
export function azureParameters(values: Values): string {
  const given = Object.entries(PARAMETERS)
    .filter(([setting]) => setting in values)
    .map(([setting, parameter]) => [parameter, { value: values[setting] }] as const);
  const file = {
    $schema: 'https://schema.management.azure.com/schemas/2019-04-01/deploymentParameters.json#',
    contentVersion: '1.0.0.0',
    parameters: {
      newVault: { value: values.SETUP_NEW_VAULT === 'true' },
      ...Object.fromEntries(given),
    },
  };
  return `${JSON.stringify(file, null, 2)}\n`;
}

/** The settings of .env that the template has no parameter for. */
export function leftBehind(values: Values): string[] {
  return Object.keys(values).filter(
    (name) => !(name in PARAMETERS) && !NOT_FOR_THE_SITE.test(name),
  );
}
