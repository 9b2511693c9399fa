export interface Sample {
  payload: object;
  headers?: Record<string, string>;
}

const REPOSITORY = 'https://git.example.com/acme/shop';
const COMMIT = '9f2c1ab7d40e63b58a1c2f90e7d3b6a45c8e1f02';
const PULL_TITLE = 'Retry a payment that times out';

const now = (): string => new Date().toISOString();
const newId = (): string => crypto.randomUUID();

function gitHub(event: string, login: string, fields: object): Sample {
  const repository = {
    id: 1,
    full_name: 'acme/shop',
    html_url: REPOSITORY,
    default_branch: 'main',
  };
  return {
    headers: { 'X-GitHub-Event': event, 'X-GitHub-Delivery': newId() },
    payload: { ...fields, repository, sender: { login } },
  };
}

function pullRequest(merged: boolean): object {
  return {
    number: 128,
    title: PULL_TITLE,
    body: 'The bank sometimes answers after **10 s**. We now ask again with the same key.',
    state: merged ? 'closed' : 'open',
    merged,
    html_url: `${REPOSITORY}/pull/128`,
    user: { login: 'ada' },
    head: { ref: 'retry-payments' },
    base: { ref: 'main' },
    requested_reviewers: [{ login: 'bob' }],
    updated_at: now(),
  };
}

function gitLabPipeline(status: string): Sample {
  return {
    headers: { 'X-Gitlab-Event': 'Pipeline Hook', 'Idempotency-Key': newId() },
    payload: {
      object_kind: 'pipeline',
      object_attributes: { id: 482, ref: 'main', sha: COMMIT, status, finished_at: now() },
      user: { name: 'Ada' },
      project: {
        id: 1,
        path_with_namespace: 'acme/shop',
        web_url: REPOSITORY,
        default_branch: 'main',
      },
      commit: { message: PULL_TITLE },
      builds: [{ name: 'integration tests', status }],
    },
  };
}

function azureBuild(): Sample {
  return {
    payload: {
      id: newId(),
      eventType: 'build.complete',
      publisherId: 'tfs',
      message: { text: 'Build 2.14.7 failed' },
      resource: {
        id: 731,
        buildNumber: '2.14.7',
        result: 'failed',
        definition: { name: 'Nightly' },
        project: { name: 'Shop' },
        sourceBranch: 'refs/heads/main',
        sourceVersion: COMMIT,
        requestedFor: { displayName: 'Ada' },
        _links: { web: { href: 'https://devops.example.com/Shop/_build/results?buildId=731' } },
      },
      createdDate: now(),
    },
  };
}

function jiraIssue(): Sample {
  return {
    headers: { 'X-Atlassian-Webhook-Identifier': newId() },
    payload: {
      timestamp: Date.now(),
      webhookEvent: 'jira:issue_created',
      user: { displayName: 'Bob' },
      issue: {
        id: '10057',
        key: 'SHOP-57',
        self: 'https://jira.example.com/rest/api/2/issue/10057',
        fields: {
          summary: 'A voucher is taken twice',
          description: 'Press *Pay* twice, and the voucher counts for both.',
          issuetype: { name: 'Bug' },
          project: { key: 'SHOP', name: 'Shop' },
          priority: { name: 'High' },
          status: { name: 'To Do', statusCategory: { key: 'new' } },
          assignee: { displayName: 'Ada' },
        },
      },
    },
  };
}

function cloudWatchAlarm(isFiring: boolean): Sample {
  const alarm = {
    AlarmName: 'Orders wait too long',
    AlarmArn: 'arn:aws:cloudwatch:eu-west-1:123456789012:alarm:Orders wait too long',
    AWSAccountId: '123456789012',
    NewStateValue: isFiring ? 'ALARM' : 'OK',
    OldStateValue: isFiring ? 'OK' : 'ALARM',
    NewStateReason: `The oldest order has waited for ${isFiring ? 912 : 14} seconds.`,
    StateChangeTime: now(),
    Trigger: {
      Namespace: 'AWS/SQS',
      MetricName: 'ApproximateAgeOfOldestMessage',
      Dimensions: [{ name: 'QueueName', value: 'orders' }],
      ComparisonOperator: 'GreaterThanThreshold',
      Threshold: 300,
    },
  };
  return {
    headers: { 'X-Amz-Sns-Message-Type': 'Notification' },
    payload: {
      Type: 'Notification',
      MessageId: newId(),
      TopicArn: 'arn:aws:sns:eu-west-1:123456789012:alarms',
      Message: JSON.stringify(alarm),
      Timestamp: now(),
    },
  };
}

/** By group, and then by the name on their button. Each call makes them with new ids and times. */
export function serviceSamples(): Record<string, Record<string, Sample>> {
  return {
    'Code and trackers': {
      'GitHub: pull request': gitHub('pull_request', 'ada', {
        action: 'opened',
        pull_request: pullRequest(false),
      }),
      'GitHub: comment': gitHub('issue_comment', 'bob', {
        action: 'created',
        issue: {
          number: 128,
          title: PULL_TITLE,
          pull_request: { html_url: `${REPOSITORY}/pull/128` },
        },
        comment: {
          id: Date.now(),
          body: 'Looks right. Could `maxTries` be a setting?',
          html_url: `${REPOSITORY}/pull/128`,
          updated_at: now(),
        },
      }),
      'GitHub: merged': gitHub('pull_request', 'bob', {
        action: 'closed',
        pull_request: pullRequest(true),
      }),
      'GitLab: pipeline fails': gitLabPipeline('failed'),
      'GitLab: retry passes': gitLabPipeline('success'),
      'Azure DevOps: build': azureBuild(),
      'Jira: issue': jiraIssue(),
    },
    'Clouds and Discord': {
      'CloudWatch: alarm': cloudWatchAlarm(true),
      'CloudWatch: OK': cloudWatchAlarm(false),
      'Event Grid': {
        headers: { 'Aeg-Event-Type': 'Notification' },
        payload: [
          {
            id: newId(),
            topic: '/subscriptions/0/resourceGroups/shop/providers/Microsoft.KeyVault/vaults/shop',
            subject: 'shop-tls',
            eventType: 'Microsoft.KeyVault.CertificateNearExpiry',
            eventTime: now(),
            data: { VaultName: 'shop', ObjectName: 'shop-tls' },
            dataVersion: '1',
          },
        ],
      },
      CloudEvent: {
        headers: {
          'Ce-Specversion': '1.0',
          'Ce-Id': newId(),
          'Ce-Type': 'com.example.export.failed',
          'Ce-Source': '/shop/exports',
        },
        payload: { message: 'The warehouse refused the file.', rows: 1204 },
      },
      Discord: {
        payload: {
          content: 'The status page has changed.',
          embeds: [
            {
              title: 'shop.example.com is up',
              color: 0x2eb886,
              fields: [
                { name: 'Was down for', value: '4 minutes', inline: true },
                { name: 'Response', value: '182 ms', inline: true },
              ],
            },
          ],
        },
      },
    },
  };
}
