import { sql } from 'kysely';
import type { Sql } from './tables.js';

type HookIds = (string | null | undefined)[];

/** Whoever changes a hook's messages locks the hook first, and hooks in id order, against deadlock. */
export async function lockHooks(transaction: Sql, hookIds: HookIds): Promise<void> {
  const ids = [...new Set(hookIds)].filter((id) => typeof id === 'string');
  if (ids.length === 0) return;
  await transaction
    .selectFrom('hooks')
    .select('id')
    .where('id', 'in', ids)
    .orderBy('id')
    .forUpdate()
    .execute();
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
