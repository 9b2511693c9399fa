import type { Mentioned, People } from '../cards/mentions.js';
import { summaryOf } from '../cards/summary.js';
import { Fields } from './fields.js';

const MAX_ENTITIES = 500;
const MAX_LENGTH = 300;

/** Those whom a message's `entities` mention, by what stands for each between `<at>` and `</at>`. */
export function peopleOf(payload: Fields): People {
  const people = new Map<string, Mentioned>();
  const given = payload.peek('entities') ?? new Fields(payload.peek('msteams')).peek('entities');
  for (const item of (Array.isArray(given) ? given : [given]).slice(0, MAX_ENTITIES)) {
    const entity = new Fields(item);
    const who = entity.object('mentioned');
    const id = who.text('id')?.trim();
    if (entity.type !== 'mention' || !id || id.length > MAX_LENGTH) continue;
    const label = labelOf(entity.text('text'));
    const name = labelOf(who.text('name')) ?? label ?? id;
    const person = { id, name, ...(who.type === 'tag' && { type: 'tag' }) };
    people.set(id, person).set(label ?? name, person);
    if (!people.has(name)) people.set(name, person);
  }
  return people;
}

/** A summary with each person's name in the place of their id. */
export function withNamesIn(summary: string, people: People): string {
  if (people.size === 0) return summary;
  return summaryOf(
    summary.replace(/[\w@:.+-]*\w/g, (word) =>
      people.get(word)?.id === word ? (people.get(word)?.name ?? word) : word,
    ),
  );
}

function labelOf(text = ''): string | undefined {
  const bare = text.slice(0, MAX_LENGTH).replace(/<\/?at>|[<>]/g, '');
  return bare.replace(/\s+/g, ' ').trim() || undefined;
}
