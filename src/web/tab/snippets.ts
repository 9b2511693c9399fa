import { serviceSnippets } from './service-snippets.js';

export interface Snippet {
  where: string;
  steps?: string[];
  text: string;
}

/** shoutrrr takes only version 4 UUIDs. */
const ZERO = '00000000-0000-4000-8000-000000000000';

/** What to paste into each sender, and where. */
export function snippetsFor(url: string): Record<string, Snippet> {
  const { host, origin } = new URL(url);
  const token = url.slice(url.lastIndexOf('/') + 1);
  return {
    curl: {
      where: 'In any shell.',
      text: `curl -d '{"title":"Backup","text":"Finished in **42 min**"}' ${url}`,
    },
    'curl with files': {
      where: 'Up to 10 MB. Pictures show in the card, and whoever has a file’s link can open it.',
      text: `curl -F text='Load test' -F file=@chart.png ${url}`,
    },
    Approval: {
      where: 'In a pipeline. It waits, and exits with 0 only for the first choice.',
      text: `hookline ask ${url} "Deploy 4.2?" --choices Approve,Reject --timeout 30m`,
    },
    PowerShell: {
      where: 'In a script.',
      text: `Invoke-RestMethod -Method Post -Uri '${url}' -Body (@{ text = 'Finished' } | ConvertTo-Json)`,
    },
    Python: {
      where: 'With pymsteams, only the URL changes.',
      text: `card = pymsteams.connectorcard("${url}")\ncard.text("Finished")\ncard.send()`,
    },
    Alertmanager: {
      where: 'In alertmanager.yml. The card turns green when the alert ends.',
      text: `receivers:\n  - name: teams\n    webhook_configs:\n      - url: ${url}\n        send_resolved: true`,
    },
    Grafana: {
      where: 'In a provisioning file, or as a contact point of the type Webhook.',
      text: `apiVersion: 1\ncontactPoints:\n  - name: teams\n    receivers:\n      - uid: hookline\n        type: webhook\n        settings:\n          url: ${url}`,
    },
    'Azure Monitor': {
      where: 'An action group with a webhook that uses the common alert schema.',
      text: `az monitor action-group create -g GROUP -n teams --action webhook hookline ${url} usecommonalertschema`,
    },
    ...serviceSnippets(url),
    'RSS, Atom or JSON Feed': {
      where: 'Say this in a channel. It makes a hook of its own, which posts each new entry.',
      text: '@Hookline feed add https://example.com/feed.xml',
    },
    Jenkins: {
      where: 'In a pipeline, with the Office 365 Connector plugin.',
      text: `office365ConnectorSend webhookUrl: '${url}', message: 'Deployed'`,
    },
    'Argo CD': {
      where: 'In argocd-notifications-cm.',
      text: `service.teams-workflows: |\n  recipientUrls:\n    alerts: ${origin}/powerautomate/${token}`,
    },
    Zabbix: {
      where: 'As the endpoint of the media type MS Teams Workflow, which needs the answer 202.',
      text: `${url}?answer=202`,
    },
    'Slack senders': {
      where: 'In place of the Slack webhook’s URL. The hook then answers ok, as Slack does.',
      text: `${url}?answer=ok`,
    },
    Apprise: { where: 'As a notification URL.', text: `workflows://${host}/hookline/${token}` },
    'shoutrrr, Watchtower': {
      where: 'As a notification URL.',
      text: `teams://${ZERO}@${ZERO}/${token}/${ZERO}?host=${host}`,
    },
    'Any other': { where: 'In place of its Teams connector’s URL.', text: url },
  };
}
