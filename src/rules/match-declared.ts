import type { DeclaredIdentity } from '../model/declaration.js';

const place = ({ name, channelId }: DeclaredIdentity): string =>
  `${name.toLowerCase()}\n${channelId}`;
const variable = ({ tokenEnv }: DeclaredIdentity): string => tokenEnv;
const token = ({ tokenHash }: DeclaredIdentity): string => tokenHash ?? '';

/** The rules are tried in order. Two matching fields outrank one, so entries can swap names or tokens. */
const MATCH_RULES = [
  [variable, place],
  [variable, token],
  [token, place],
  [token],
  [variable],
  [place],
];

/** Returns the stored hook of each entry. If several stored hooks match equally, the last one wins. */
export function matchDeclared<Stored extends DeclaredIdentity>(
  entries: DeclaredIdentity[],
  stored: Stored[],
): (Stored | undefined)[] {
  const matches = new Map<DeclaredIdentity, Stored>();
  const unmatched = new Set(stored);
  for (const fields of MATCH_RULES) {
    const keyOf = (identity: DeclaredIdentity): string =>
      fields.map((field) => field(identity)).join('\n');
    const byKey = new Map([...unmatched].map((hook) => [keyOf(hook), hook]));
    for (const entry of entries) {
      const hook = byKey.get(keyOf(entry));
      if (hook && !matches.has(entry) && unmatched.delete(hook)) matches.set(entry, hook);
    }
  }
  return entries.map((entry) => matches.get(entry));
}
