import { setTimeout } from 'node:timers/promises';
import { HELP_ACTIVITY, MESSAGE_CARD, shortAlert } from './payloads.js';
import { load, peakMemory, Rig } from './rig.js';

const ROUNDS = 5;
const ROUND_SECONDS = 3;
const TENANT_LIMIT = 50;

const whole = (number) => Math.round(number).toLocaleString('en');
const percent = (ratio) => `${Math.round(ratio * 100)}%`;
const post = async (url, body) => (await fetch(url, { method: 'POST', body })).text();

/** Each job's median rate. The jobs take turns, since a shared machine's speed drifts. */
async function race(jobs) {
  for (const job of jobs) await load({ ...job, duration: ROUND_SECONDS });
  const rates = jobs.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, job] of jobs.entries())
      rates[index].push(await load({ ...job, duration: ROUND_SECONDS }));
  }
  return rates.map((all) => all.sort((a, b) => a - b)[Math.floor(ROUNDS / 2)]);
}

const emptyRoute = async (rig) =>
  `${(await rig.start('bench/servers/empty-route.js', [])).url}/hook`;

// Each measure gives rows of [what, result, target, whether it is met].

export const intake = () =>
  Rig.use(async (rig) => {
    // Held to Teams' limits, the relay would manage two a second. Hookline paces itself anyway.
    rig.teams.connector.throttle = undefined;
    const env = {
      ...rig.teams.env,
      SERVICE_URL: rig.teams.url,
      CHANNEL_ID: rig.general.id,
      BOT_TOKEN: await rig.teams.botToken(),
    };
    const relay = await rig.start('bench/servers/relay.js', [], env);
    await rig.startHookline();
    const urls = [await emptyRoute(rig), `${relay.url}/hook`, (await rig.addHooks(1))[0].url];
    const [empty, baseline, own] = await race(urls.map((url) => ({ url, body: MESSAGE_CARD })));
    const result = `${whole(own)}/s: ${(own / baseline).toFixed(1)}× the baseline, ${percent(own / empty)} of the empty route`;
    return [
      ['Empty restify route', `${whole(empty)}/s`],
      ['Baseline relay', `${whole(baseline)}/s, ${whole(peakMemory(relay))} MB`],
      [
        'Durable acknowledgements',
        result,
        '≥ 4×, ≥ 35%',
        own >= 4 * baseline && own >= 0.35 * empty,
      ],
    ];
  });

export const help = () =>
  Rig.use(async (rig) => {
    const { url } = await rig.startHookline();
    // The empty route's requests are not signed, so that signing does not slow the yardstick.
    const [empty, own] = await race([
      { url: await emptyRoute(rig), body: HELP_ACTIVITY },
      {
        url: `${url}/api/outgoing/webhook`,
        body: HELP_ACTIVITY,
        signWith: rig.teams.client.webhookSecret,
      },
    ]);
    const result = `${whole(own)}/s: ${percent(own / empty)} of the empty route’s ${whole(empty)}/s`;
    return [['Outgoing-webhook `help`', result, '≥ 35%', own >= 0.35 * empty]];
  });

export const latency = () =>
  Rig.use(async (rig) => {
    await rig.startHookline();
    const hooks = await rig.addHooks(20);
    const times = [];
    for (let count = 0; count < 300; count++) {
      const start = performance.now();
      await post(hooks[count % hooks.length].url, MESSAGE_CARD);
      while (rig.calls.length <= count) await setTimeout(1);
      times.push(rig.calls[count].at - start);
      await setTimeout(40);
    }
    times.sort((a, b) => a - b);
    const [p50, p99] = [times[149], times[296]];
    return [
      [
        'POST to connector call, idle',
        `p50 ${p50.toFixed(1)} ms, p99 ${p99.toFixed(1)} ms`,
        'p99 ≤ 50 ms',
        p99 <= 50,
      ],
    ];
  });

export const delivery = () =>
  Rig.use(async (rig) => {
    await rig.startHookline();
    const hooks = await rig.addHooks(100);
    for (let round = 0; round < 15; round++)
      await Promise.all(hooks.map(({ url }) => post(url, MESSAGE_CARD)));
    const rate = await rig.deliveryRate(20);
    const result = `${rate.toFixed(1)}/s: ${percent(rate / TENANT_LIMIT)} of the tenant limit, ${rig.throttled} × 429`;
    return [
      [
        'Delivery over 100 channels',
        result,
        '≥ 90%, no 429',
        rate >= 0.9 * TENANT_LIMIT && rig.throttled === 0,
      ],
    ];
  });

export const storm = () =>
  Rig.use(async (rig) => {
    await rig.startHookline();
    const [{ url, room }] = await rig.addHooks(1);
    const messages = () => rig.teams.workspace.messagesIn(room);
    const start = performance.now();
    for (let number = 0; number < 1000; number++) await post(url, shortAlert(number));
    const visible = () => new Set(JSON.stringify(messages()).match(/#\d+#/g)).size;
    while (visible() < 1000 && performance.now() - start < 120_000) await setTimeout(100);
    const seconds = (performance.now() - start) / 1000;
    const result = `${whole(visible())} visible after ${seconds.toFixed(1)} s, in ${messages().length} posts, ${rig.throttled} × 429`;
    return [
      [
        '1,000 alerts to one channel',
        result,
        '≤ 30 s, no 429',
        seconds <= 30 && rig.throttled === 0,
      ],
    ];
  });

/** Digests are off, or the backlog would be gone before it is measured. */
const atBacklog = (size) =>
  Rig.use(async (rig) => {
    const server = await rig.startHookline();
    const hooks = await rig.addHooks(50, { digest: false });
    const job = {
      url: server.url,
      body: MESSAGE_CARD,
      requests: hooks.map(({ url }) => ({ path: new URL(url).pathname })),
    };
    await load({ ...job, amount: size });
    const delivered = await rig.deliveryRate(10);
    return { delivered, taken: await load({ ...job, amount: 10_000 }), memory: peakMemory(server) };
  });

export async function backlog() {
  const [small, large] = [await atBacklog(10_000), await atBacklog(100_000)];
  const row = (what, key) => [
    `${what} at a backlog of 100,000`,
    `${whole(large[key])}/s, against ${whole(small[key])}/s at 10,000`,
    'within 20%',
    Math.abs(large[key] / small[key] - 1) <= 0.2,
  ];
  return [
    row('Intake', 'taken'),
    row('Delivery', 'delivered'),
    ['Peak memory at that backlog', `${whole(large.memory)} MB`, '< 250 MB', large.memory < 250],
  ];
}
