import { isObject, listOf, tryParseJson, type JsonObject } from '../text/json.js';
import { isTooDeep } from '../text/nesting.js';

export const MASK = '••••••';
/** Of JSON in a string in JSON. Each layer doubles the backslashes of those inside it. */
export const MAX_LAYERS = 3;
/** Log Analytics adds a suffix for a column's type. */
const NAME = /^(claims|authorization)(_[ds])?$/i;
const NAME_IN_JSON = /"(claims|authorization)(_[ds])?\\*"/i;
const JSON_START = /^\s*[[{]/;

export function isClaimsName(name: unknown): boolean {
  return typeof name === 'string' && NAME.test(name);
}

/**
 * Azure's events carry the caller's token as an object or as JSON in a string. An insurer's
 * `claims` are counts or a list of records, and those stay.
 */
export function isClaims(name: string, value: unknown): boolean {
  if (!isClaimsName(name)) return false;
  if (typeof value === 'string') return /^\s*[[{"@]/.test(value);
  return isObject(value) && Object.values(value).some((item) => typeof item !== 'number');
}

/** A copy with no token claims, be they in a field, a column of query results or JSON in a string. */
export function maskClaims(value: unknown, layer = 0): unknown {
  if (typeof value === 'string') return maskClaimsInText(value, layer);
  if (Array.isArray(value)) return value.map((item) => maskClaims(item, layer));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(maskColumns(value)).map(([name, item]) => [
      name,
      isClaims(name, item) ? MASK : maskClaims(item, layer),
    ]),
  );
}

/** JSON that names claims and cannot be searched, as when Azure has cut it short, is all masked. */
export function maskClaimsInText(text: string, layer = 0): string {
  if (!JSON_START.test(text) || !NAME_IN_JSON.test(text)) return text;
  const parsed = layer < MAX_LAYERS ? tryParseJson(text) : undefined;
  if (parsed === undefined) return /^\s*(\[\s*)?\{/.test(text) ? MASK : text;
  return isTooDeep(parsed) ? MASK : JSON.stringify(maskClaims(parsed, layer + 1));
}

function maskColumns(table: JsonObject): JsonObject {
  const hidden = listOf(table.columns).map(
    (column) => isObject(column) && isClaimsName(column.name),
  );
  if (!hidden.includes(true) || !Array.isArray(table.rows)) return table;
  const rows = table.rows.map((row) =>
    listOf(row).map((cell, index) => (hidden[index] ? MASK : cell)),
  );
  return { ...table, rows };
}
