import { relative, sep } from 'node:path';
import { packagePath } from '../runtime/package-info.js';
import { PARAMETERS_FILE } from './azure-parameters.js';
import type { Values } from './env-file.js';
import { SITE_ZIP } from './site-files.js';

/** Each command is one line with no variable, `@` or `&&`, so sh, PowerShell and cmd read it alike. */
type Step = [text: string, ...commands: string[]];

/** What is left to do, as numbered steps. */
export function nextSteps(values: Values, appZip: string): string {
  const steps = values.SETUP_HOST === 'azure' ? onAzure(values) : onOwnServer(values);
  if (values.MicrosoftAppId)
    steps.push([`Upload ${appZip} in the Teams admin center, under Teams apps › Manage apps.`]);
  return steps
    .map(([text, ...commands], index) => [`${index + 1}. ${text}`, ...commands].join('\n     '))
    .join('\n\n');
}

function onAzure(values: Values): Step[] {
  const { SETUP_GROUP: group = '', SETUP_REGION: region = '', HOOKLINE_PUBLIC_URL = '' } = values;
  const deploy = [
    `az deployment group create --resource-group ${group}`,
    `--template-file ${pathTo('deploymentTemplates/azuredeploy.json')}`,
    `--parameters ${pathTo('deploymentTemplates/azuredeploy.parameters.json')}`,
    `--parameters ${PARAMETERS_FILE} --query properties.outputs`,
  ].join(' ');
  const upload = (site = 'SITE_NAME'): string =>
    `az webapp deploy --resource-group ${group} --name ${site} --type zip --src-path ${SITE_ZIP}`;

  if (values.MicrosoftAppId) {
    const site = /^https:\/\/([\w-]+)\.azurewebsites\.net/.exec(HOOKLINE_PUBLIC_URL)?.[1];
    return [
      ['If a setting or the template has changed, deploy again.', deploy],
      ['If the code or hookline.yaml has changed, upload it again.', upload(site)],
    ];
  }
  return [
    [
      'Sign in, and make the group. If it already runs Hookline, stop: use the .env that it was set up with.',
      'az login',
      `az group create --name ${group} --location ${region}`,
    ],
    ['Deploy. The outputs are siteName, publicUrl and microsoftAppId.', deploy],
    ['Upload the code, with siteName for SITE_NAME.', upload()],
    [
      'Build the Teams app, with the other two outputs.',
      hookline('setup --no-site --app-id MICROSOFT_APP_ID --public-url PUBLIC_URL'),
    ],
  ];
}

function onOwnServer({ SETUP_HOST, HOOKLINE_PUBLIC_URL = '' }: Values): Step[] {
  const compose = `docker compose --env-file .env -f ${pathTo('deploymentTemplates/compose.yaml')}`;
  const [start, check] =
    SETUP_HOST === 'compose'
      ? [`${compose} up -d --build`, `${compose} exec hookline hookline doctor`]
      : [hookline('serve'), hookline('doctor')];
  const url = HOOKLINE_PUBLIC_URL.replace(/\/+$/, '');
  return [
    [`Make sure that the bot’s messaging endpoint is ${url}/api/messages`],
    ['Start Hookline, behind a proxy that provides https.', start],
    ['Check it.', check],
  ];
}

function hookline(words: string): string {
  return `node ${pathTo('dist/cli/main.js')} ${words}`;
}

/** Forward slashes and double quotes are what all three shells share. */
function pathTo(file: string): string {
  const path = relative('.', packagePath(file)).replaceAll(sep, '/');
  return /^[\w./:-]+$/.test(path) ? path : `"${path}"`;
}
