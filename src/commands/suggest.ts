import { distance } from 'fastest-levenshtein';
import { summaryOf } from '../cards/summary.js';
import type { Pattern } from './pattern.js';

export function unknownCommand(typed: string[], patterns: Pattern[]): string {
  const nearest = nearestCommands(typed, patterns).map(({ usage }) => `“${usage}”`);
  const choices = new Intl.ListFormat('en', { type: 'disjunction' }).format(nearest);
  const advice = choices ? `Did you mean ${choices}?` : 'Say “help” to see what I can do.';
  return `I don’t know “${summaryOf(typed.join(' '), 40)}”. ${advice}`;
}

/** The commands that a message was most likely meant for; none when nothing is near. */
function nearestCommands(typed: string[], patterns: Pattern[]): Pattern[] {
  const scored = patterns.flatMap((pattern) => {
    const attempt = typed.slice(0, pattern.keywords.length).join(' ').toLowerCase().slice(0, 100);
    const edits = distance(attempt, pattern.name);
    const isNear = edits <= Math.max(2, pattern.name.length / 3) && edits < attempt.length;
    return isNear ? [{ pattern, edits }] : [];
  });
  const fewest = Math.min(...scored.map(({ edits }) => edits));
  const nearest = scored.filter(({ edits }) => edits === fewest).map(({ pattern }) => pattern);
  if (nearest.length > 0) return nearest;

  const first = typed[0]?.toLowerCase() ?? '';
  return patterns.filter(
    ({ keywords: [keyword = ''] }) =>
      first.length > 2 && distance(first.slice(0, 100), keyword) <= 1,
  );
}
