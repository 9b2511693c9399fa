/** Payloads to try, by the name on their button. `origin` is the sandbox's own address. */
export function samples(origin: string): Record<string, object> {
  return {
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
