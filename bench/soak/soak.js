import { duration, whole } from '../figures.js';
import { startBadDays } from './bad-days.js';
import { check } from './checks.js';
import { CHANNELS, HOOKS } from './plan.js';
import { Replicas } from './replicas.js';
import { sabotage } from './sabotage.js';
import { sendAll } from './sender.js';
import { Sightings } from './sightings.js';

/** Longer than a lapsed lease, a run of retries and a wait for Teams' limit together. */
const STALL_MS = 120_000;
const PROGRESS_MS = 15_000;

async function addHooks(rig) {
  const rooms = [];
  for (let index = 0; index < CHANNELS; index++) rooms.push(await rig.addChannel(`No. ${index}`));
  const hooks = [];
  for (let index = 0; index < HOOKS; index++)
    hooks.push(await rig.addHook(`Hook ${index}`, rooms[index % CHANNELS]));
  await rig.settle();
  return hooks;
}

/** Undefined when the replica does not answer. */
const ask = (rig, path) =>
  Promise.race([rig.api('GET', path), rig.wait(10_000)]).catch(() => undefined);

async function drained(rig) {
  const isEmpty = async () =>
    (await ask(rig, '/hooks'))?.items.every(({ backlog }) => backlog === 0);
  await rig.until(isEmpty, Infinity, 1000);
}

/** Resolves once nothing new has appeared for a long time, and prints the progress until then. */
async function stalled(rig, sightings) {
  const start = performance.now();
  let last = { shown: 0, at: start };
  while (performance.now() - last.at < STALL_MS) {
    await rig.wait(PROGRESS_MS);
    const now = { shown: sightings.byMark.size, at: performance.now() };
    console.error(`${duration(now.at - start)}: ${whole(now.shown)} shown`);
    if (now.shown > last.shown) last = now;
  }
  return `Nothing new appeared for ${duration(STALL_MS)}`;
}

/** Every message's status by its id, or as many as Hookline tells before it stops answering. */
async function readStatuses(rig, hooks) {
  const statuses = new Map();
  for (const hook of hooks) {
    let page;
    do {
      const cursor = page ? `&cursor=${page.next}` : '';
      page = await ask(rig, `/hooks/${hook.id}/messages?limit=1000${cursor}`);
      if (!page) return statuses;
      for (const { id, status } of page.items) statuses.set(id, status);
    } while (page.next);
  }
  return statuses;
}

export async function soak(rig, { scripts, seconds }, { seed, withErrors, withKills, cheat }) {
  const replicas = await Replicas.start(rig);
  const hooks = await addHooks(rig);
  const sightings = new Sightings(rig.teams.workspace);
  const errors = startBadDays(rig, sightings, { seed, seconds, withErrors });
  if (cheat) sabotage(rig.teams, hooks[0].room, cheat);

  const start = performance.now();
  const retries = [];
  const sending = Promise.all([
    ...scripts.map((script, index) =>
      sendAll({ rig, replicas, retries }, hooks[index], script, index === 0 ? 0 : seconds),
    ),
    withKills && replicas.killDuring(seconds, seed),
  ]);
  const stall = await Promise.race([
    sending.then(() => drained(rig)),
    stalled(rig, sightings),
    replicas.broken,
  ]);
  const ms = performance.now() - start;

  const { kills, crashes } = replicas;
  const statuses = await readStatuses(rig, hooks);
  const findings = check({ scripts, hooks, sightings, statuses, kills });
  if (stall) findings.problems.push({ what: stall });
  for (const how of crashes) findings.problems.push({ what: `A replica ended by itself (${how})` });
  return { ...findings, ms, errors, retries, kills: kills.length, posts: sightings.posts };
}
