import { median } from './figures.js';
import { scaled } from './scale.js';

const ROUNDS = scaled(5);
const ROUND_SECONDS = scaled(3);

/**
 * The median rates of a yardstick and of Hookline. They take turns, since a shared machine's speed
 * drifts. Hookline is frozen in the other's turns, or its deliveries would slow the yardstick.
 */
export async function race(rig, yardstickJob, ownJob) {
  const run = (job) => rig.load({ ...job, duration: ROUND_SECONDS });
  const rounds = [];
  // The first round warms up.
  for (let round = 0; round <= ROUNDS; round++)
    rounds.push([await rig.hookline.frozenDuring(() => run(yardstickJob)), await run(ownJob)]);
  return [0, 1].map((side) => median(rounds.slice(1).map((rates) => rates[side])));
}

export const startEmptyRoute = async (rig) =>
  `${(await rig.start('bench/servers/empty-route.js')).url}/hook`;
