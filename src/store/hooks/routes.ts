import type { Route } from '../../model/route.js';
import { Cache } from '../../runtime/cache.js';
import { deleteRows } from '../database/rows.js';
import type { Sql } from '../database/tables.js';

// Routes have their own table. In the hook's row, every post would rewrite them along with the totals.

/** Parsed routes by hook id. Every post reads its hook again, and parsing costs more than matching. */
const parsed = new Cache<{ json: string; routes: Route[] }>(500);

export function routesOf(hookId: string, json: string | null): Route[] {
  if (json === null) return [];
  let known = parsed.get(hookId);
  if (known?.json !== json)
    parsed.set(hookId, (known = { json, routes: JSON.parse(json) as Route[] }));
  return known.routes;
}

export async function saveRoutes(transaction: Sql, hookId: string, routes: Route[]): Promise<void> {
  await deleteRows(transaction, 'hook_routes', { hook_id: hookId });
  if (routes.length === 0) return;
  const row = { hook_id: hookId, routes: JSON.stringify(routes) };
  await transaction.insertInto('hook_routes').values(row).execute();
}
