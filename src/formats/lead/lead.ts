import { safeLink } from '../../cards/links.js';
import { toneOfStatus, type Tone } from '../../cards/tone.js';
import { labelOf, type Pair } from '../flatten.js';
import type { Leaf } from './leaves.js';
import * as names from './names.js';

const FACTS = { most: 6, least: 3, length: 120 };
const LONGEST = { nestedTitle: 300, link: 2000 };
/** Further from the top than this, a value is a detail of a detail. */
const NEAR = 20;
const STATE_TONES: [words: RegExp, tone: Tone][] = [
  [/^(firing|fired|alarm|alerting|triggered|errored|unhealthy|timed[_ ]?out)$/i, 'attention'],
  [/^(recovered|done|fixed|merged)$/i, 'good'],
];
const NOT_A_PAGE =
  /avatar|icon|image|logo|thumb|subscribe|cert|callback|hook|response|download|clone|git|svn|schema/;
const API_ADDRESS = /^https?:\/\/api\.|\/_?apis?\/|\/rest\/|[{}]/i;
/** Ids, hashes, times and addresses: they tell a reader little. */
const DULL_KEY =
  /(^|[_-])(u?u?id|iid|sha|arn|at|time(stamp)?|html|markdown)$|[a-z](Id|ID|Arn|At|Version)$|^\$/;
const DULL_VALUE = /^([\da-f-]{20,}$|\d{4}-\d\d-\d\d[T ]|\w+:\/\/|[[{])/i;

/** What a reader wants first of a payload that has no known format. */
export interface Lead {
  title?: Leaf;
  text?: Leaf;
  link?: Leaf;
  tone?: Tone;
  facts: Leaf[];
}

/** A payload that shows whole keeps its labels, so less of it is taken for a title. */
export function leadOf(leaves: Leaf[], isWhole: boolean): Lead {
  const main = leaves.filter(({ isAside, distance }) => !isAside && distance <= NEAR);
  const texts = main.filter(({ kind, parent }) => kind === 'text' && !isState(parent));
  const title = titleOf(texts, isWhole);
  const text = best(
    texts.filter(({ value }) => value !== title?.value),
    names.TEXTS,
  );
  const states = statesOf(main);
  return {
    title,
    text,
    link: linkOf(leaves),
    tone: states.map(({ value }) => toneOfState(value)).find(Boolean),
    facts: isWhole ? [] : factsOf(leaves, states, [title, text]),
  };
}

/** The leaves that have one of these names: the nearest first, and then the best named. */
function ranked(leaves: Leaf[], wanted: string[], nameOf = (leaf: Leaf) => leaf.name): Leaf[] {
  const rank = (leaf: Leaf): number => wanted.indexOf(nameOf(leaf));
  return leaves
    .filter((leaf) => rank(leaf) >= 0)
    .sort((a, b) => a.distance - b.distance || rank(a) - rank(b));
}

function best(leaves: Leaf[], wanted: string[]): Leaf | undefined {
  return ranked(leaves, wanted)[0];
}

function titleOf(texts: Leaf[], isWhole: boolean): Leaf | undefined {
  const fitting = texts.filter(
    ({ distance, value }) => distance === 0 || value.length <= LONGEST.nestedTitle,
  );
  // Anything may have a name, so one far down says less than a title does.
  const sure = fitting.filter(({ name, distance }) => name !== 'name' || distance <= 1);
  if (isWhole) return best(sure, names.TITLES) ?? best(fitting, ['event']);
  const near = fitting.filter(({ distance }) => distance <= NEAR / 2);
  return (
    best(sure, names.TITLES) ??
    best(
      near.filter(({ path }) => !path.includes('0')),
      ['name'],
    ) ??
    best(near, names.EVENTS)
  );
}

function isState(name: string): boolean {
  return names.STATES.includes(name);
}

/** Only those of the nearest thing that has a state: a failed step is not a failed run. */
function statesOf(main: Leaf[]): Leaf[] {
  const all = ranked(
    main.filter(({ isOneOfMany, kind }) => !isOneOfMany && kind !== 'count'),
    names.STATES,
  );
  return all.filter(({ distance }) => distance <= (all[0]?.distance ?? 0) + 1);
}

function toneOfState(state: string): Tone | undefined {
  return toneOfStatus(state) ?? STATE_TONES.find(([words]) => words.test(state))?.[1];
}

/** A page for people: of the subject if it has one, or else of its project. */
function linkOf(leaves: Leaf[]): Leaf | undefined {
  const pages = leaves.filter(
    ({ name, value }) =>
      /(url|link|href)$/.test(name) &&
      !NOT_A_PAGE.test(name) &&
      value.length <= LONGEST.link &&
      /^https?:\/\/\S+$/.test(value) &&
      (name === 'htmlurl' || !API_ADDRESS.test(value)) &&
      safeLink(value),
  );
  const own = pages.filter(({ isAside, isOneOfMany }) => !isAside && !isOneOfMany);
  const near = own.filter(({ distance }) => distance <= NEAR);
  const ofPlaces = pages.filter(({ parent }) => names.PLACES.includes(parent));
  return best(near, names.LINKS) ?? near[0] ?? best(ofPlaces, names.LINKS);
}

function factsOf(leaves: Leaf[], states: Leaf[], said: (Leaf | undefined)[]): Leaf[] {
  const short = leaves.filter(({ value }) => value.length <= FACTS.length);
  const plain = short.filter(({ key, value }) => !DULL_KEY.test(key) && !DULL_VALUE.test(value));
  const near = plain.filter(({ distance, isOneOfMany }) => distance <= NEAR && !isOneOfMany);
  const main = near.filter(({ isAside, kind }) => !isAside && kind !== 'flag');
  const naming = (subjects: string[]): Leaf[] => {
    const candidates = [...ranked(near, names.IDENTITIES), ...main];
    return ranked(candidates, subjects, (leaf) => (isIdentity(leaf) ? leaf.parent : leaf.name));
  };
  const telling = [
    ...states.filter((state) => short.includes(state)).slice(0, 2),
    ...ranked(main, names.EVENTS).slice(0, 1),
    ...naming(names.PLACES).slice(0, 1),
    ...naming(names.PEOPLE).slice(0, 1),
    ...naming(names.TELLING),
    ...near.filter(({ distance, isAside }) => distance <= 1 && !isAside),
  ];

  const seen = new Set(said.map((leaf) => leaf?.value));
  const labels = new Set<string>();
  const facts: Leaf[] = [];
  const fill = (candidates: Leaf[], count: number): void => {
    for (const leaf of candidates) {
      if (facts.length >= count) return;
      const { name, value } = factOf(leaf);
      if (labels.has(name) || (leaf.kind === 'text' && seen.has(value))) continue;
      labels.add(name);
      seen.add(value);
      facts.push(leaf);
    }
  };
  fill(telling, FACTS.most);
  // With no words to lead, anything says more than a lone button.
  fill(said.some(Boolean) ? main : [...main, ...plain, ...short], FACTS.least);
  return facts;
}

/** What a summary adds to the title: how it stands, and where. */
export function gistOf(facts: Leaf[]): string[] {
  const words = facts.filter(({ kind, name }) => kind === 'text' && !names.EVENTS.includes(name));
  const [state, other] = [true, false].map((is) => words.find(({ name }) => isState(name) === is));
  return [state, other].flatMap((leaf) => leaf?.value ?? []);
}

function isIdentity({ name, parent }: Leaf): boolean {
  return parent !== '' && names.IDENTITIES.includes(name);
}

export function factOf(leaf: Leaf): Pair {
  return { name: labelOf(isIdentity(leaf) ? leaf.parentKey : leaf.key), value: leaf.value };
}

/** "Open pull request" for `pull_request.html_url`, and "Open build" for `buildUrl`. */
export function linkTitle({ key, name, parent, parentKey }: Leaf): string {
  const holder = names.WRAPPERS.has(parent) ? '' : parentKey;
  const subject = names.LINKS.includes(name) ? holder : key.replace(/[_-]?(url|link|href)$/i, '');
  return `Open ${labelOf(subject).toLowerCase()}`.trim();
}
