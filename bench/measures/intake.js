import { percent, whole } from '../figures.js';
import { MESSAGE_CARD } from '../payloads.js';
import { race, startEmptyRoute } from '../race.js';

/** A fast machine would fill one hook's backlog or quota before the race ends. */
export const ROOMY = { HOOKLINE_MAX_BACKLOG: '100000000', HOOKLINE_HOOK_QUOTA_MB: '100000' };

export const intake = {
  seconds: 120,
  async run(rig) {
    // Held to Teams' limits, the relay would manage two a second. Hookline paces itself anyway.
    rig.teams.connector.throttle = undefined;
    const relay = await rig.start('bench/servers/relay.js', [], {
      ...rig.teams.env,
      SERVICE_URL: rig.teams.url,
      CHANNEL_ID: rig.general.id,
      BOT_TOKEN: await rig.teams.botToken(),
    });
    await rig.startHookline(ROOMY);
    const [{ url }] = await rig.addHooks(1);
    const [baseline, own] = await race(
      rig,
      { url: `${relay.url}/hook`, body: MESSAGE_CARD },
      { url, body: MESSAGE_CARD },
    );
    const result = `${whole(own)}/s: ${(own / baseline).toFixed(1)}× the baseline`;
    return [
      ['Baseline relay', `${whole(baseline)}/s, ${whole(relay.peakMemory)} MB`],
      ['Durable acknowledgements', result, '≥ 4×', own >= 4 * baseline],
    ];
  },
};

const acknowledgements = (what, channels, share) => ({
  seconds: 120,
  async run(rig) {
    const server = await rig.startHookline(ROOMY);
    const hooks = await rig.addHooks(channels);
    const [empty, own] = await race(
      rig,
      { url: await startEmptyRoute(rig), body: MESSAGE_CARD },
      { url: server.url, body: MESSAGE_CARD, paths: hooks.map(({ path }) => path) },
    );
    // A rate that is bought by not delivering does not count.
    const posts = hooks.map(({ room }) => rig.teams.workspace.messagesIn(room).length);
    const fewest = Math.min(...posts);
    return [
      [
        `Acknowledgements, ${what}`,
        `${whole(own)}/s: ${percent(own / empty)} of the empty route’s ${whole(empty)}/s; ${fewest} posts or more in each channel`,
        `≥ ${percent(share)}, delivery running`,
        own >= share * empty && fewest > 1,
      ],
      [
        `Peak memory, ${what}`,
        `${whole(server.peakMemory)} MB`,
        '≤ 300 MB',
        server.peakMemory <= 300,
      ],
    ];
  },
});

export const oneChannel = acknowledgements('one channel', 1, 0.35);
export const busy = acknowledgements('20 busy channels', 20, 0.2);
