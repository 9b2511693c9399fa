const DISKS = [
  { fingerprint: '3f1c9a7be2d04c58', instance: 'db-1', severity: 'warning', percent: 86 },
  { fingerprint: 'b87e02d65a19f3c4', instance: 'db-2', severity: 'critical', percent: 97 },
];

/** What Alertmanager sends for a group, when it groups by the alerts' name. */
function alertGroup(alertname: string, status: string, alerts: object[]): object {
  return {
    version: '4',
    groupKey: `{}:{alertname="${alertname}"}`,
    status,
    groupLabels: { alertname },
    externalURL: 'https://alertmanager.example.com',
    alerts: alerts.map((alert) => ({ status, ...alert })),
  };
}

function diskAlerts(status: string, disks: typeof DISKS): object {
  const alertname = 'DiskAlmostFull';
  const alerts = disks.map(({ fingerprint, instance, severity, percent }) => ({
    fingerprint,
    labels: { alertname, instance, severity, team: 'database', owner: 'teammate@example.com' },
    annotations: {
      summary: `The data disk is ${percent}% full.`,
      runbook_url: 'https://wiki.example.com/disks',
    },
  }));
  return alertGroup(alertname, status, alerts);
}

/** Payloads to try, by the name on their button. `origin` is the sandbox's own address. */
export function samples(origin: string): Record<string, object> {
  return {
    'Stuck queue': {
      '@type': 'MessageCard',
      themeColor: 'D13438',
      title: 'The order queue is stuck',
      sections: [
        {
          facts: [
            { name: 'Waiting', value: '1,204 orders' },
            { name: 'Oldest', value: '47 minutes' },
          ],
        },
      ],
      potentialAction: [
        {
          '@type': 'HttpPOST',
          name: 'Fix the stuck queue',
          target: `${origin}/sandbox/targets/fix-queue?code=FUNCTION-KEY`,
        },
      ],
    },
    'Slow page': {
      '@type': 'MessageCard',
      themeColor: 'FFB900',
      title: 'The checkout page is slow',
      text: 'It took **8.4 s** to load, against a budget of 2 s.',
      potentialAction: [
        {
          '@type': 'ActionCard',
          name: 'Add comment',
          inputs: [
            {
              '@type': 'TextInput',
              id: 'comment',
              title: 'Comment',
              isMultiline: true,
              isRequired: true,
            },
          ],
          actions: [
            {
              '@type': 'HttpPOST',
              name: 'Save',
              target: `${origin}/sandbox/targets/comment`,
              body: '{"comment":"{{comment.value}}"}',
            },
          ],
        },
      ],
    },
    'Failed build': {
      '@type': 'MessageCard',
      themeColor: 'D13438',
      summary: 'checkout build 482 failed',
      sections: [
        {
          activityTitle: 'checkout: build 482 failed',
          activitySubtitle: 'Started by a push to main',
          facts: [
            { name: 'Stage', value: 'Integration tests' },
            { name: 'Result', value: '3 of 214 tests failed' },
            { name: 'Commit', value: '[9f2c1ab](https://git.example.com/checkout/9f2c1ab)' },
          ],
        },
      ],
      potentialAction: [{ '@type': 'ViewAction', name: 'View build', target: [`${origin}/`] }],
    },
    'Plain text': { text: 'The nightly backup finished in **42 minutes**.' },
    'Markdown and HTML': {
      themeColor: '0078D4',
      title: 'Release 2.14 is out',
      text: [
        '- Faster search<ul><li>Typos are forgiven</li></ul>',
        '- `retry_limit` now defaults to <b>5</b>',
        '',
        '| Region | Rolled out |',
        '|---|---|',
        '| Europe | 100% |',
        '| Americas | 40% |',
      ].join('\n'),
    },
    'Alert fires': diskAlerts('firing', DISKS.slice(0, 1)),
    'Alert worsens': diskAlerts('firing', DISKS),
    'Alert resolves': diskAlerts('resolved', DISKS),
    Watchdog: alertGroup('Watchdog', 'firing', [
      {
        fingerprint: '6d40c1f8a95e27b3',
        labels: { alertname: 'Watchdog', severity: 'none' },
        annotations: { summary: 'This alert always fires, to show that alerting works.' },
      },
    ]),
    'Azure Monitor': {
      schemaId: 'azureMonitorCommonAlertSchema',
      data: {
        essentials: {
          alertId: `/subscriptions/0/providers/Microsoft.AlertsManagement/alerts/${Date.now()}`,
          alertRule: 'Checkout is slow',
          severity: 'Sev2',
          monitorCondition: 'Fired',
          alertTargetIDs: [
            '/subscriptions/0/resourceGroups/shop/providers/Microsoft.Web/sites/checkout',
          ],
          firedDateTime: new Date().toISOString(),
        },
        alertContext: {
          condition: {
            windowSize: 'PT5M',
            allOf: [
              {
                metricName: 'Response time',
                operator: 'GreaterThan',
                threshold: '2',
                timeAggregation: 'Average',
                metricValue: 4.7,
              },
            ],
          },
        },
      },
    },
    Slack: {
      attachments: [
        {
          color: 'good',
          title: 'Deployed to production :rocket:',
          text: '*checkout* is at `v2.14.0`. <https://git.example.com/v2.14.0|Release notes>',
        },
      ],
    },
    Question: {
      question: 'Deploy 4.2 to production?',
      text: 'All 312 tests have passed.',
      choices: ['Approve', 'Reject'],
      timeout: '30m',
    },
    'Adaptive Card': {
      type: 'AdaptiveCard',
      version: '1.5',
      body: [
        { type: 'TextBlock', text: 'Certificate renewed', size: 'Medium', weight: 'Bolder' },
        {
          type: 'FactSet',
          facts: [
            { title: 'Host', value: 'shop.example.com' },
            { title: 'Valid for', value: '90 days' },
          ],
        },
      ],
    },
  };
}
