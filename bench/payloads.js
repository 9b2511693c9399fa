const facts = ['Service', 'Region', 'Version', 'Stage', 'Started by', 'Duration'].map(
  (name, index) => ({ name, value: `Value number ${index}` }),
);

/** 1,024 bytes. */
export const MESSAGE_CARD = (() => {
  const card = (text) =>
    JSON.stringify({
      '@type': 'MessageCard',
      '@context': 'https://schema.org/extensions',
      themeColor: 'D13438',
      summary: 'Build 482 failed',
      title: 'checkout: build 482 failed',
      sections: [{ activityTitle: 'Integration tests', text, facts }],
      potentialAction: [
        {
          '@type': 'OpenUri',
          name: 'View build',
          targets: [{ os: 'default', uri: 'https://ci.example.com/482' }],
        },
      ],
    });
  return card(
    '**3 of 214** tests failed. '.padEnd(1024 - card('').length, 'The log has the details. '),
  );
})();

export const HELP_ACTIVITY = JSON.stringify({
  type: 'message',
  id: 'ACTIVITY_ID',
  channelId: 'msteams',
  text: '<at>Webhook</at>&nbsp;help\n',
  from: { id: '29:member', name: 'Member' },
  recipient: null,
  conversation: { id: '19:channel@thread.tacv2;messageid=1' },
  channelData: { team: { id: '19:team@thread.tacv2' }, tenant: { id: 'tenant' } },
});

export const shortAlert = (number) =>
  JSON.stringify({
    themeColor: 'D13438',
    title: `Alert #${number}#`,
    text: `Disk is 97% full on host-${number}`,
  });
