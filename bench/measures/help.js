import * as posts from '../awkward-posts.js';
import { duration, percent, tally, whole } from '../figures.js';
import { HELP_ACTIVITY } from '../payloads.js';
import { probeDuring } from '../probe.js';
import { race, startEmptyRoute } from '../race.js';
import { scaled } from '../scale.js';

const KINDS = Object.entries({
  'a Markdown table': posts.markdownTable,
  'dense markup': posts.denseMarkup,
  'an HTML table': posts.htmlTable,
  'plain text': posts.plainText,
  'many elements': posts.manyElements,
  'deep `content`': posts.deepContent,
  'a huge `version`': posts.hugeVersion,
});

export const help = {
  seconds: 120,
  async run(rig) {
    const { url } = await rig.startHookline();
    // The empty route's requests are not signed, so that signing does not slow the yardstick.
    const [empty, own] = await race(
      rig,
      { url: await startEmptyRoute(rig), body: HELP_ACTIVITY },
      {
        url: `${url}/api/outgoing/webhook`,
        body: HELP_ACTIVITY,
        signWith: rig.teams.client.webhookSecret,
      },
    );
    const result = `${whole(own)}/s: ${percent(own / empty)} of the empty route’s ${whole(empty)}/s`;
    return [['Outgoing-webhook `help`', result, '≥ 35%', own >= 0.35 * empty]];
  },
};

async function askForHelp(rig, during) {
  const start = performance.now();
  const { author } = await rig.teams.client.tellWebhook({ room: rig.general, text: 'help' });
  const ms = performance.now() - start;
  if (author.kind !== 'webhook')
    throw new Error(`No answer to \`help\` after ${duration(ms)}, during ${during}`);
  return { ms };
}

/** Has the payload drawn for a preview and for the channel. Gives how the message ended. */
async function draw(rig, hook, payload) {
  await rig.tryApi('POST', `/hooks/${hook.id}/preview`, payload);
  const { status } = await rig.post(hook.url, payload);
  if (status !== 200) return `refused with ${status}`;
  for (;;) {
    const { items } = await rig.api('GET', `/hooks/${hook.id}/messages?limit=1`);
    if (items[0].status !== 'queued') return items[0].status;
    await rig.wait(200);
  }
}

export const helpWhileDrawing = {
  seconds: 240,
  async run(rig) {
    const kinds = KINDS.slice(0, scaled(KINDS.length));
    await rig.startHookline();
    const hooks = await rig.addHooks(kinds.length);
    for (let count = 0; count < 50; count++) await askForHelp(rig, 'the warm-up');

    const rounds = [];
    for (const [index, [kind, make]] of kinds.entries()) {
      const payload = make('Report');
      const { result, slowest } = await probeDuring(
        rig,
        () => askForHelp(rig, kind),
        () => draw(rig, hooks[index], payload),
      );
      if (process.env.BENCH_VERBOSE) console.error(`${kind}: ${duration(slowest)}, ${result}`);
      rounds.push({ kind, result, slowest });
    }
    const [worst] = rounds.toSorted((a, b) => b.slowest - a.slowest);
    const endings = rounds.map(({ result }) => result);
    return [
      [
        'Slowest `help` while a 1 MB payload is drawn',
        `${duration(worst.slowest)}, during ${worst.kind}; ${tally(endings)}`,
        '≤ 100 ms',
        worst.slowest <= 100 && endings.includes('delivered'),
      ],
    ];
  },
};
