import type { Declaration } from '../../model/declaration.js';

/** The fields by which an entry of hookline.yaml is matched to its stored hook. */
export interface Traits extends Pick<Declaration, 'name' | 'channelId' | 'tokenEnv'> {
  tokenHash: string | null;
}

const place = ({ name, channelId }: Traits): string => `${name.toLowerCase()}\n${channelId}`;
const variable = ({ tokenEnv }: Traits): string => tokenEnv;
const token = ({ tokenHash }: Traits): string => tokenHash ?? '';

/** Tried in order. Pairs come first, so entries that swap their names or tokens keep their hooks. */
const MATCH_RULES = [
  [variable, place],
  [variable, token],
  [token, place],
  [token],
  [variable],
  [place],
];

/** Finds each entry's stored hook. If several stored hooks match equally, the last one wins. */
export function matchDeclared<Entry extends Traits, Stored extends Traits>(
  entries: Entry[],
  stored: Stored[],
): Map<Entry, Stored> {
  const matches = new Map<Entry, Stored>();
  const unmatched = new Set(stored);
  for (const fields of MATCH_RULES) {
    const keyOf = (traits: Traits): string => fields.map((field) => field(traits)).join('\n');
    const byKey = new Map([...unmatched].map((hook) => [keyOf(hook), hook]));
    for (const entry of entries) {
      const hook = byKey.get(keyOf(entry));
      if (hook && !matches.has(entry) && unmatched.delete(hook)) matches.set(entry, hook);
    }
  }
  return matches;
}
