import { sql } from 'kysely';
import type { Sql } from './tables.js';

type HookIds = (string | null | undefined)[];

/** Whoever changes a hook's messages locks the hook first, and hooks in id order, against deadlock. */
export async function lockHooks(
  transaction: Sql,
  hookIds: HookIds,
): Promise<{ paused: Set<string> }> {
  const ids = [...new Set(hookIds)].filter((id) => typeof id === 'string');
  const locking = transaction
    .selectFrom('hooks')
    .select(['id', 'paused'])
    .where('id', 'in', ids)
    .orderBy('id')
    .forUpdate();
  const hooks = ids.length > 0 ? await locking.execute() : [];
  return { paused: new Set(hooks.filter(({ paused }) => paused === 1).map(({ id }) => id)) };
}

/** Moves a hook's backlog by `step` for each time that it is listed. */
export async function countBacklog(
  transaction: Sql,
  hookIds: HookIds,
  step: 1 | -1,
): Promise<void> {
  const changes = new Map<string, number>();
  for (const id of hookIds) if (id) changes.set(id, (changes.get(id) ?? 0) + step);
  for (const change of new Set(changes.values())) {
    const ids = [...changes.keys()].filter((id) => changes.get(id) === change);
    await transaction
      .updateTable('hooks')
      .set({ backlog: sql`backlog + ${change}` })
      .where('id', 'in', ids)
      .execute();
  }
}
