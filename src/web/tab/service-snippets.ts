import type { Snippet } from './snippets.js';

const proof = (sender: string, field: string): string =>
  `To require its proof, choose ${sender} under Rules, Signature in this tab, and put the secret in ${field}.`;

/** For services that post their own events. */
export function serviceSnippets(url: string): Record<string, Snippet> {
  return {
    GitHub: {
      where: 'As a webhook of a repository or an organisation.',
      steps: [
        'Open Settings, Webhooks, Add webhook, and paste this as the Payload URL.',
        'Choose the events: pushes, pull requests, reviews, comments, issues, workflow runs, releases.',
        proof('GitHub', 'the field Secret'),
      ],
      text: url,
    },
    GitLab: {
      where: 'As a webhook of a project or a group.',
      steps: [
        'Open Settings, Webhooks, Add new webhook, and paste this as the URL.',
        'Tick the triggers: pushes, tags, comments, issues, merge requests, pipelines, releases.',
        proof('GitLab', 'Secret token or Signing token'),
      ],
      text: url,
    },
    'Azure DevOps': {
      where: 'As a service hook, one for each kind of event.',
      steps: [
        'Open Project settings, Service hooks, Create subscription, and choose Web Hooks.',
        'Choose the event and paste this as the URL. Leave the details and messages at All.',
        proof('Azure DevOps', 'the password of basic authentication, with any user name'),
      ],
      text: url,
    },
    Jira: {
      where: 'As a webhook, which a Jira admin makes.',
      steps: [
        'Open Settings, System, WebHooks, Create a WebHook, and paste this as the URL.',
        'Tick the issue and comment events, narrow them with JQL, and leave “Exclude body” off.',
        proof('Jira', 'the field Secret'),
      ],
      text: url,
    },
    'Amazon SNS, CloudWatch': {
      where: 'As an HTTPS subscription to a topic.',
      steps: [
        'Run this with your topic’s ARN, and leave raw message delivery off. Hookline confirms it.',
        'Have each alarm notify the topic for both ALARM and OK, so that its card turns green.',
        'To require Amazon’s signature, list the topic under Rules, Signature in this tab.',
      ],
      text: `aws sns subscribe --topic-arn TOPIC_ARN --protocol https --notification-endpoint ${url}`,
    },
    'Event Grid': {
      where: 'As a webhook subscription, in either schema.',
      steps: [
        'Run this with the id of the resource or topic. Hookline answers the validation.',
        proof('CloudEvents', 'the endpoint’s URL, after ?access_token='),
      ],
      text: `az eventgrid event-subscription create --name teams --source-resource-id RESOURCE_ID --endpoint ${url}`,
    },
    CloudEvents: {
      where: 'As the sink of any source, in binary or structured mode.',
      steps: ['Try it with this.', proof('CloudEvents', 'the header Authorization, after Bearer')],
      text: `curl -H 'ce-specversion: 1.0' -H 'ce-type: order.paid' -H 'ce-source: /shop' -H "ce-id: $RANDOM" -H 'content-type: application/json' -d '{"total":42}' ${url}`,
    },
    'Discord senders': {
      where: 'In place of the Discord webhook’s URL. The hook then answers as Discord does.',
      text: url.replace('/hook/', '/api/webhooks/100000000000000000/'),
    },
  };
}
