import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FIXTURE_KEY, readFixture } from '../fixtures/databases.js';
import { query } from './postgres.js';
import { World } from './world.js';

/** Starts today's Hookline on a fixture's database, at the moment when the fixture was written. */
export async function reopen(fixture, env, prepare?) {
  const { data, facts } = readFixture(fixture, env.DATABASE_URL ? 'postgres' : 'sqlite');
  const world = await World.empty({ ...env, HOOKLINE_SECRET_KEY: FIXTURE_KEY });
  if (env.DATABASE_URL) await query(env.DATABASE_URL, data.toString());
  else writeFileSync(join(world.dataDir, 'hookline.db'), data);
  world.clock.set(facts.writtenAt);
  for (const post of facts.posts) world.teams.workspace.save(post);
  await prepare?.(world, facts);
  await world.restart();
  return { world, ...facts };
}

/** `value` without the fields that were added after `old` was written. */
export function shapedLike(old, value) {
  if (typeof old !== 'object' || !old || !value) return value;
  if (Array.isArray(old)) return value.map((item, index) => shapedLike(old[index], item));
  return Object.fromEntries(Object.keys(old).map((key) => [key, shapedLike(old[key], value[key])]));
}
