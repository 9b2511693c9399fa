import type { DeclaredIdentity } from '../model/declaration.js';

const place = ({ name, channelId }: DeclaredIdentity): string =>
  `${name.toLowerCase()}\n${channelId}`;
const variable = ({ tokenEnv }: DeclaredIdentity): string => tokenEnv;
const token = ({ tokenHash }: DeclaredIdentity): string => tokenHash ?? '';

/** Two that agree outrank one, so that entries which swap their names or tokens stay themselves. */
const SIGNS = [[variable, place], [variable, token], [token, place], [token], [variable], [place]];

/** Finds each entry's stored hook. Of stored ones that are alike, the last is taken. */
export function matchDeclared<Entry extends DeclaredIdentity, Stored extends DeclaredIdentity>(
  entries: Entry[],
  stored: Stored[],
): Map<Entry, Stored> {
  const matches = new Map<Entry, Stored>();
  const free = new Set(stored);
  for (const signs of SIGNS) {
    const keyOf = (traits: DeclaredIdentity): string =>
      signs.map((sign) => sign(traits)).join('\n');
    const byKey = new Map([...free].map((hook) => [keyOf(hook), hook]));
    for (const entry of entries) {
      const hook = byKey.get(keyOf(entry));
      if (hook && !matches.has(entry) && free.delete(hook)) matches.set(entry, hook);
    }
  }
  return matches;
}
