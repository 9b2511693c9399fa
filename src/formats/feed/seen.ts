import { sha256 } from '../../runtime/secrets.js';
import type { Item } from './items.js';

/** Twice what one feed may list, so an entry is remembered long after it has dropped out. */
const MAX_REMEMBERED = 10_000;

/** What an entry is known by, the surest first. */
const KINDS = ['id', 'whole', 'permalink', 'link', 'title', 'text'] as const;
type Kind = (typeof KINDS)[number];

/** Short hashes. One is absent where the entry lacks what it is made of. */
export type Marks = Partial<Record<Kind, string>>;

export interface Sifted {
  /** Oldest first. */
  fresh: Item[];
  /** Those that were listed last come first. */
  seen: Marks[];
}

/** Tells a feed's new entries from those that were seen before, even if they have been edited. */
export function sift(items: Item[], before: Marks[], home: string | undefined): Sifted {
  const listed = marked(items, home);
  const fresh = new Map(listed);
  const absent = new Set(before);
  for (const kind of KINDS) {
    const [now, earlier] = [byMark(listed.values(), kind), byMark(before, kind)];
    for (const [item, marks] of fresh) {
      const known = earlier.get(marks[kind]) ?? [];
      // What several entries share, such as a link to a status page, tells none of them apart.
      const isShared = known.length > 1 || now.get(marks[kind])?.length !== 1;
      if (isShared && kind !== 'whole') continue;
      const match = known.find((old) => absent.has(old) && mayBeSame(marks, old, kind));
      if (!match) continue;
      absent.delete(match);
      fresh.delete(item);
    }
  }
  const isFresh = [...listed.keys()].map((item) => fresh.has(item));
  // Feeds list their newest first, but for those that grow at the end.
  const isAppended = isFresh.indexOf(true) > isFresh.lastIndexOf(false) && !isFresh[0];
  return {
    fresh: byTime(isAppended ? [...fresh.keys()] : [...fresh.keys()].reverse()),
    seen: [...listed.values(), ...absent].slice(0, MAX_REMEMBERED),
  };
}

/** Another id is another entry, unless link, title and date all say that only the id has changed. */
function mayBeSame(a: Marks, b: Marks, kind: Kind): boolean {
  return !a.id || !b.id || a.id === b.id || kind === 'permalink';
}

/** Each entry once, though the feed may list it twice. */
function marked(items: Item[], home: string | undefined): Map<Item, Marks> {
  const distinct = new Map<string | undefined, [Item, Marks]>();
  for (const item of items) {
    const marks = marksOf(item, home);
    const key = marks.id ? hash(item.id, item.link ?? item.title.text) : marks.whole;
    if (!distinct.has(key)) distinct.set(key, [item, marks]);
  }
  const listed = new Map(distinct.values());
  // Some feeds give all their entries one id.
  for (const sharing of byMark(listed.values(), 'id').values())
    if (sharing.length > 1) for (const marks of sharing) delete marks.id;
  return listed;
}

function marksOf(item: Item, home: string | undefined): Marks {
  const { id, link, time } = item;
  const [title, text] = [item.title.text, item.summary.text || item.content.text];
  const page = pageOf(link) === pageOf(home) ? undefined : pageOf(link);
  return {
    id: id && hash(id),
    whole: hash(link, title, time, text),
    permalink: page && title && time ? hash(page, title, time) : undefined,
    link: page && hash(page),
    title: title && hash(title, time, page),
    text: text && hash(text, time, page),
  };
}

/** A link without what changes while its page stays the same. */
function pageOf(link: string | undefined): string | undefined {
  return link?.replace(/^https?:|[?&]utm_[^&#]*|\/$/g, '');
}

function hash(...parts: unknown[]): string {
  return sha256(JSON.stringify(parts)).slice(0, 11);
}

function byMark(all: Iterable<Marks>, kind: Kind): Map<string | undefined, Marks[]> {
  const groups = new Map<string | undefined, Marks[]>();
  for (const marks of all) {
    const mark = marks[kind];
    if (mark && !groups.get(mark)?.push(marks)) groups.set(mark, [marks]);
  }
  return groups;
}

/** Sorts those that have a date, and leaves the others in their places. */
export function byTime(items: Item[]): Item[] {
  const dated = items.filter(({ time }) => time).sort((a, b) => (a.time ?? 0) - (b.time ?? 0));
  let next = 0;
  return items.map((item) => (item.time && dated[next++]) || item);
}
