const UNKNOWN = 1;
const RANKS: [words: RegExp, rank: number][] = [
  [/\b(crit(ical)?|page|fatal|emergency|disaster|severe|p[01]|sev0)\b/i, 4],
  [/\b(err(or)?|major|high|p2|sev1)\b/i, 3],
  [/\b(warn(ing)?|minor|medium|average|p3|sev2)\b/i, 2],
  [/\b(info(rmation(al)?)?|none|low|notice|debug|verbose|ok|p[45]|sev[34])\b/i, 0],
];
const MAX_LENGTH = 100;

/** Higher is worse. A severity that is unknown or missing may matter, so it is above "info". */
export function rankOf(severity = ''): number {
  const start = severity.slice(0, MAX_LENGTH);
  return RANKS.find(([words]) => words.test(start))?.[1] ?? UNKNOWN;
}
