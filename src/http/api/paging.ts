import { z } from 'zod';
import type { Page } from './views.js';

export const MAX_PAGE = 1000;

export const pageSize = z.coerce
  .number()
  .int()
  .min(1)
  .transform((limit) => Math.min(limit, MAX_PAGE));

/** `found` holds one row more than `limit` if there is a next page. */
export function pageOf<Row, Item>(
  found: Row[],
  limit: number,
  view: (row: Row) => Item,
  cursorOf: (row: Row) => number | string,
): Page<Item> {
  const last = found.length > limit ? found[limit - 1] : undefined;
  return { items: found.slice(0, limit).map(view), next: last ? String(cursorOf(last)) : null };
}
