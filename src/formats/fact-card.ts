import type { Card, Element } from '../cards/card.js';
import { blockElements } from '../cards/elements.js';
import { frame } from '../cards/frame.js';
import { parseMarkup } from '../cards/markup/parse.js';
import { summaryOf, summaryOfMarkup } from '../cards/summary.js';
import { TITLE_STYLE } from '../cards/text.js';
import { isObject, type JsonObject } from '../text/json.js';
import { Buttons } from './buttons.js';
import { maskClaims } from './claims.js';
import { factGroups, factList } from './fact-groups.js';
import { isBlank, type Fields } from './fields.js';
import { flatten } from './flatten.js';
import { detailsButtons } from './lead/details.js';
import { factOf, gistOf, leadOf, linkTitle, type Lead } from './lead/lead.js';
import { leavesOf, without, type Leaf } from './lead/leaves.js';
import { maskCallbacks } from './mask.js';
import type { Canvas, Format, Post } from './post.js';
import { plainWords } from './traits.js';

/** A payload with no more values than this, none far down, reads well as it is. */
const FEW_VALUES = 12;

/** Any other JSON, as a message: what matters most leads, and the rest is behind "Details". */
export const factCard: Format = {
  name: 'a fact card',

  matches: () => true,

  read(payload) {
    const leaves = leavesOf(payload.raw);
    // Where there are only tables, they are the message.
    const isWhole = isSmall(payload.raw, leaves) || leaves.every(({ kind }) => kind === 'count');
    return postOf(payload, leaves, leadOf(leaves, isWhole), isWhole);
  },
};

/** For an answer that someone asked for: every field shows, in its place. */
export const openFactCard: Format = {
  ...factCard,

  read(payload) {
    const top = leavesOf(payload.raw).filter(({ path }) => path.length === 1);
    return postOf(payload, top, { ...leadOf(top, true), link: undefined }, true);
  },
};

function isSmall(payload: JsonObject, leaves: Leaf[]): boolean {
  // A value in a list's record is three steps down.
  const isNear = ({ path }: Leaf): boolean => path.length <= (path[1] === '0' ? 3 : 2);
  const isPacked = ({ path: [key = '', inner] }: Leaf): boolean =>
    inner !== undefined && typeof payload[key] === 'string';
  return countValues(payload) <= FEW_VALUES && leaves.every(isNear) && !leaves.some(isPacked);
}

/** A list of plain values is one fact. Counting ends once there are more than a few. */
function countValues(value: unknown): number {
  if (![value].flat().some(isObject)) return isBlank(value) ? 0 : 1;
  let count = 0;
  for (const item of Object.values(value as object)) {
    count += countValues(item);
    if (count > FEW_VALUES) break;
  }
  return count;
}

function postOf(payload: Fields, leaves: Leaf[], lead: Lead, isWhole: boolean): Post | undefined {
  if (isBlank(payload.raw)) return undefined;
  // Every field is shown somewhere, so none is reported as unknown.
  payload.rest();
  return {
    summary: summaryOfLead(lead, payload.raw),
    traits: () => ({
      format: 'json',
      title: plainWords(lead.title?.value),
      tone: lead.tone,
      own: leaves
        .filter(({ path, kind }) => path.length === 1 && kind !== 'count')
        .map(({ key, value }) => [key, value]),
    }),
    draw: (canvas) => [draw(payload.raw, lead, isWhole, canvas)],
  };
}

function summaryOfLead({ title, text, facts }: Lead, payload: JsonObject): string {
  const words = summaryOfMarkup([title?.value, text?.value]);
  if (words) return summaryOf([words, ...gistOf(facts)].join(' · '));
  const pairs = facts.length > 0 ? facts.map(factOf) : flatten(firstEntries(payload));
  const line = pairs.slice(0, 3).map(({ name, value }) => `${name}: ${value}`);
  return summaryOf(line.join(' · ') || 'New message');
}

function firstEntries(payload: JsonObject): [string, unknown][] {
  const filled = Object.entries(maskCallbacks(payload) as object).filter(([, v]) => !isBlank(v));
  return filled.slice(0, 3).map(([key, value]) => [key, maskClaims(value)]);
}

function draw(
  payload: JsonObject,
  { title, text, link, tone, facts }: Lead,
  isWhole: boolean,
  { sender, icon, warn }: Canvas,
): Card {
  const buttons = new Buttons(warn);
  if (link) buttons.link(linkTitle(link), link.value);
  // A nested fact stays in the details too, where its path says what it belongs to.
  const moved = [link, ...facts].filter((leaf) => leaf?.path.length === 1 && leaf.kind !== 'count');
  const paths = [title, text, ...moved].flatMap((leaf) => (leaf ? [leaf.path] : []));
  const rest = without(payload, paths);
  const prose = (leaf: Leaf | undefined, style = {}): Element[] =>
    blockElements(parseMarkup(leaf?.value ?? '', { warn }), style);
  const card = frame({
    sender,
    icon,
    tone,
    heading: prose(title, TITLE_STYLE),
    body: [...prose(text), ...(isWhole ? factGroups(rest) : factList(facts.map(factOf)))],
  });
  // The frame would move many buttons into the body, where fitting cannot open one that is too large.
  const actions = [...buttons.actions, ...(isWhole ? [] : detailsButtons(rest))];
  return actions.length > 0 ? { actions, ...card } : card;
}
