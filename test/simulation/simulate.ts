import { DAY, HOUR, MINUTE, SECOND } from '../../src/runtime/clock.js';
import { onCleanup } from '../support/cleanup.js';
import { eventually } from '../support/eventually.js';
import { idle } from '../support/idle.js';
import { seededRandom } from '../../bench/soak/random.js';
import { startServer } from '../support/server.js';
import { World } from '../support/world.js';
import { Cluster } from './cluster.js';
import { Episode } from './episode.js';
import {
  INVARIANTS,
  noTableOutgrowsItsRetention,
  nothingIsClaimedOrWaiting,
} from './invariants.js';
import { HOOKS, planEpisode } from './plan.js';
import { STEPS } from './steps.js';

const EPISODES = 2;
const BETWEEN_EPISODES = 183 * DAY;
/** Longer than any back-off or timer that the steps can cause. */
const CALM_WITHIN = 10 * MINUTE;
const PRUNED_WITHIN = 11 * MINUTE;

/**
 * Drives the real service through a year: twice over, some minutes of random steps and faults, the
 * invariants, and half a year of quiet. `env` chooses the database: SQLite gets one replica, and
 * PostgreSQL two. Gives the episodes, or throws an error that has the seed and the steps.
 */
export async function simulate(seed, env, { plan = planEpisode } = {}) {
  const story = [];
  try {
    const run = await setUp(seed, env);
    const episodes = [];
    for (let number = 1; number <= EPISODES; number++) {
      story.push(`Episode ${number}`);
      episodes.push(await runEpisode(run, plan(seed, number), story));
      await stayQuiet(run);
    }
    return episodes;
  } catch (cause) {
    const engine = env.DATABASE_URL ? 'postgres' : 'sqlite';
    const again = `npm run bench:simulation -- --seed ${seed} --engine ${engine}`;
    const lines = [`Seed ${seed} failed: ${cause.message}`, ...story, `To run it again: ${again}`];
    throw new Error(lines.join('\n'), { cause });
  }
}

async function setUp(seed, env) {
  // The service's back-off has random jitter.
  const { random } = Math;
  Math.random = seededRandom(seed, 'jitter');
  onCleanup(() => (Math.random = random));

  const world = await World.empty({ ...env, HOOKLINE_ACTION_ALLOW: '127.0.0.1' });
  world.clock.set(Date.UTC(2030, 0, 1));
  const cluster = new Cluster(world, env.DATABASE_URL ? 2 : 1, seededRandom(seed, 'database'));
  for (const number of cluster.replicas.keys()) await cluster.start(number);
  await world.teams.client.install(world.general);

  // Two hooks share a channel, so that they have to take turns.
  const hooks = {};
  for (const name of HOOKS)
    hooks[name] = await world.addHook(name, name === 'C' ? world.general : world.alerts);
  let marks = 0;
  const newMark = () => `m${++marks}m`;
  return {
    world,
    cluster,
    hooks,
    newMark,
    target: await startServer(),
    auditedChanges: HOOKS.length,
  };
}

async function runEpisode(run, planned, story) {
  const { world, cluster, hooks } = run;
  const episode = new Episode(run);
  // The service's polling is most of a run's cost, and this wakes all of its loops together.
  world.clock.resolution = 2 * SECOND;
  const forEachHook = (step) => HOOKS.map((hook) => ({ ...step, hook, replica: 0 }));
  const take = async (step) => {
    const postsBefore = episode.posts.length;
    story.push(
      `  ${Object.entries(step)
        .map(([name, value]) => `${name}=${value}`)
        .join(' ')}`,
    );
    await STEPS[step.kind](episode, step);
    story.push(`${story.pop()} ${episode.posts[postsBefore]?.mark ?? ''}`);
    // The next step starts from a settled state, so that a seed's course does not depend on speed.
    await idle();
    await cluster.reviveCrashed();
  };

  for (const step of [...forEachHook({ kind: 'route', on: true }), ...planned]) await take(step);
  await cluster.endFaults();
  episode.teamsFaults.length = 0;
  for (const step of forEachHook({ kind: 'resume' })) await take(step);
  run.auditedChanges += episode.orders.length;

  // No restart or jump from here on: either would free a stuck claim and hide the fault.
  world.clock.resolution = 5 * SECOND;
  await eventually(() => nothingIsClaimedOrWaiting(episode, { butNotices: true }), CALM_WITHIN);
  episode.log = [];
  for (const hook of Object.values(hooks))
    episode.log.push(...(await world.log(hook)).map((row) => ({ ...row, hook })));
  for (const invariant of INVARIANTS) await invariant(episode);
  return episode;
}

async function stayQuiet(run) {
  const { clock } = run.world;
  // A hook's last notice may still be to come. Its timer then lasts for another hour.
  for (const butNotices of [true, false]) {
    run.cluster.clockError += 2 * HOUR;
    await eventually(() => nothingIsClaimedOrWaiting(run, { butNotices }), CALM_WITHIN);
  }
  await idle();
  // Pruning starts at once, and pauses briefly between its batches.
  clock.resolution = 0;
  clock.advance(BETWEEN_EPISODES);
  await clock.sleep(SECOND / 4);
  await eventually(() => noTableOutgrowsItsRetention(run), PRUNED_WITHIN);
}
