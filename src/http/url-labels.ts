import { labelsOf } from '../model/labels.js';

const PREFIX = 'label.';

/** The labels that `?label.NAME=value` adds, if there are any. */
export function urlLabelsOf(query: URLSearchParams): [name: string, value: string][] | undefined {
  if (query.size === 0) return undefined;
  const given = [...query]
    .filter(([name]) => name.toLowerCase().startsWith(PREFIX))
    .map(([name, value]) => [name.slice(PREFIX.length), value] as const);
  return given.length > 0 ? [...labelsOf(given)] : undefined;
}
