import { median, percent, whole } from '../figures.js';
import { MESSAGE_CARD } from '../payloads.js';
import { scaled } from '../scale.js';
import { ROOMY } from './intake.js';

/** A shared machine's speed drifts by more than routes cost, so a few rounds cannot tell them apart. */
const ROUNDS = scaled(36);
const ROUND_SECONDS = scaled(2);

/** Each is decided by its last label, and only the last route matches. */
const ROUTES = Array.from({ length: 50 }, (_, index) => ({
  when: {
    title: ['deploy *', '*build*failed'],
    region: '!staging*',
    service: index < 49 ? [`billing-${index}`, `*-worker-${index}`] : ['billing', 'value * 0'],
  },
  drop: index < 49,
}));

export const routes = {
  seconds: 500,
  async run(rig) {
    const server = await rig.startHookline(ROOMY);
    const hooks = await rig.addHooks(20);
    const paths = hooks.map(({ path }) => path);
    const setRoutes = (list) =>
      Promise.all(hooks.map(({ id }) => rig.api('PATCH', `/hooks/${id}`, { routes: list })));

    // With a route after them that drops the rest, a post is kept only if the fiftieth matches it.
    await setRoutes([...ROUTES, { drop: true }]);
    await rig.post(hooks[0].url, MESSAGE_CARD);
    const [trial] = (await rig.api('GET', `/hooks/${hooks[0].id}/messages`)).items;
    if (trial.status === 'dropped') throw new Error('The last route is not the one that matches.');

    const sides = [[], ROUTES].map((list) => ({ list, rates: [] }));
    // The first round warms up. The backlog grows, so each side goes first as often as the other.
    for (let round = 0; round <= ROUNDS; round++) {
      for (const { list, rates } of round % 2 ? sides : sides.toReversed()) {
        await setRoutes(list);
        const job = { url: server.url, body: MESSAGE_CARD, paths, duration: ROUND_SECONDS };
        rates.push(await rig.load(job));
      }
    }
    const [plain, routed] = sides.map(({ rates }) => median(rates.slice(1)));
    return [
      [
        'Acknowledgements, 20 busy channels with 50 routes each',
        `${whole(routed)}/s: ${percent(routed / plain)} of ${whole(plain)}/s with none`,
        '≥ 85%',
        routed >= 0.85 * plain,
      ],
    ];
  },
};
