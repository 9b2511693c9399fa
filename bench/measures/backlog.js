import { whole } from '../figures.js';
import { MESSAGE_CARD } from '../payloads.js';
import { Rig } from '../rig.js';
import { scaled } from '../scale.js';

const SMALL = scaled(10_000, 500);
const LARGE = 10 * SMALL;

/** Digests are off, or the backlog would be gone before it is measured. */
async function atBacklog(rig, size) {
  const server = await rig.startHookline();
  const hooks = await rig.addHooks(50, { digest: false });
  const job = {
    url: server.url,
    body: MESSAGE_CARD,
    paths: hooks.map(({ path }) => path),
  };
  await rig.load({ ...job, amount: size });
  const delivered = await rig.deliveryRate(scaled(10, 2));
  return { delivered, taken: await rig.load({ ...job, amount: SMALL }), memory: server.peakMemory };
}

export const backlog = {
  seconds: 400,
  async run(rig) {
    const small = await Rig.use(rig, (other) => atBacklog(other, SMALL));
    const large = await atBacklog(rig, LARGE);
    const row = (what, key) => [
      `${what} at a backlog of ${whole(LARGE)}`,
      `${whole(large[key])}/s, against ${whole(small[key])}/s at ${whole(SMALL)}`,
      'within 20%',
      Math.abs(large[key] / small[key] - 1) <= 0.2,
    ];
    return [
      row('Intake', 'taken'),
      row('Delivery', 'delivered'),
      ['Peak memory at that backlog', `${whole(large.memory)} MB`, '< 250 MB', large.memory < 250],
    ];
  },
};
