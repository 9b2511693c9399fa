import type { Route } from '../../model/route.js';
import type { Sql } from '../database/tables.js';

// Routes have a table of their own, or each post would write them again with its hook's totals.

const KEPT = 500;
/** By hook. Every post reads its hook afresh, and parsing would cost more than matching. */
const parsed = new Map<string, { json: string; routes: Route[] }>();

export function routesOf(hookId: string, json: string | null): Route[] {
  if (json === null) return [];
  let known = parsed.get(hookId);
  if (known?.json !== json) {
    if (parsed.size >= KEPT) parsed.clear();
    parsed.set(hookId, (known = { json, routes: JSON.parse(json) as Route[] }));
  }
  return known.routes;
}

export async function saveRoutes(transaction: Sql, hookId: string, routes: Route[]): Promise<void> {
  await transaction.deleteFrom('hook_routes').where('hook_id', '=', hookId).execute();
  if (routes.length === 0) return;
  const row = { hook_id: hookId, routes: JSON.stringify(routes) };
  await transaction.insertInto('hook_routes').values(row).execute();
}
