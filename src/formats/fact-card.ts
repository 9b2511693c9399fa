import { untilFull } from '../cards/budget.js';
import type { Card, Element } from '../cards/card.js';
import { blockElements, rowSize } from '../cards/elements.js';
import { frame } from '../cards/frame.js';
import type { Cell } from '../cards/markup/blocks.js';
import { literal, parseMarkup } from '../cards/markup/parse.js';
import { leastSize } from '../cards/size.js';
import { summaryOf, summaryOfMarkup } from '../cards/summary.js';
import { CardTemplate } from '../cards/template.js';
import groupsTemplate from '../cards/templates/fact-groups.json' with { type: 'json' };
import { toneOfStatus } from '../cards/tone.js';
import { isObject } from '../text/json.js';
import { isBlank, type Fields } from './fields.js';
import { flatten, labelOf, type Pair } from './flatten.js';
import { maskCallbacks } from './mask.js';
import type { Canvas, Format } from './post.js';

const template = new CardTemplate(groupsTemplate);

const TITLE_FIELDS = ['title', 'subject', 'summary', 'name', 'event'];
const TEXT_FIELDS = ['text', 'message', 'msg', 'description', 'body', 'content'];
const STATUS_FIELDS = ['status', 'state', 'result', 'severity', 'level'];
const MAX_TABLE_COLUMNS = 5;
/** The least that a card spends on each, beside its text. */
const LAYOUT_BYTES = { group: 100, fact: 20 };

interface Group {
  title: string;
  facts: Pair[];
  table: Element[];
}

/** Any other JSON: its title and text if it has them, and every other value as a fact. */
export const factCard: Format = {
  name: 'a fact card',

  matches: () => true,

  read(payload) {
    if (isBlank(payload.raw)) return undefined;
    const [title, text] = [firstText(payload, TITLE_FIELDS), firstText(payload, TEXT_FIELDS)];
    const rest = Object.entries(maskCallbacks(Object.fromEntries(payload.rest())) as object);
    const firstFacts = (): string =>
      flatten(rest.slice(0, 3))
        .slice(0, 3)
        .map(({ name, value }) => `${name}: ${value}`)
        .join(' · ');
    return {
      summary: summaryOfMarkup([title, text]) ?? summaryOf(firstFacts() || 'New message'),
      draw: (canvas) => [draw({ title, text, rest }, payload, canvas)],
    };
  },
};

function firstText(payload: Fields, names: string[]): string | undefined {
  const name = names.find(
    (candidate) => typeof payload.peek(candidate) === 'string' && payload.text(candidate),
  );
  return name && payload.text(name);
}

function draw(
  { title = '', text = '', rest }: { title?: string; text?: string; rest: [string, unknown][] },
  payload: Fields,
  { sender, icon, warn }: Canvas,
): Card {
  const isNested = ([, value]: [string, unknown]): boolean => [value].flat().some(isObject);
  const groups = [
    { title: '', facts: flatten(rest.filter((entry) => !isNested(entry))), table: [] },
    ...untilFull(rest.filter(isNested), groupOf, groupSize),
  ];
  return frame({
    sender,
    icon,
    tone: STATUS_FIELDS.map((name) => toneOfStatus(payload.text(name))).find(Boolean),
    heading: blockElements(parseMarkup(title, { warn }), { size: 'Medium', weight: 'Bolder' }),
    body: [...blockElements(parseMarkup(text, { warn })), ...template.elements({ groups })],
  });
}

function groupSize(group: Group, enough: number): number {
  const isShown = group.facts.length + group.table.length > 0;
  return isShown ? LAYOUT_BYTES.group + leastSize(group, enough) : 0;
}

/** A record that may become a row of a table does not repeat its names. */
function recordSize(record: Pair[], enough: number): number {
  return record.length > MAX_TABLE_COLUMNS
    ? leastSize(record, enough)
    : record.reduce((size, { value }) => size + LAYOUT_BYTES.fact + value.length, 0);
}

/** A list of like records reads best as a table. */
function groupOf([key, value]: [string, unknown]): Group {
  const title = labelOf(key);
  if (isObject(value)) return { title, facts: flatten(Object.entries(value)), table: [] };

  const items = [value].flat();
  const records = untilFull(
    items.filter(isObject),
    (item) => flatten(Object.entries(item)),
    recordSize,
  );
  const columns = [...new Set(records.flat().map(({ name }) => name))];
  if (!items.every(isObject) || columns.length > MAX_TABLE_COLUMNS) {
    return {
      title,
      facts: flatten(items.map((item, index) => [String(index + 1), item])),
      table: [],
    };
  }
  const rowOf = (record: Pair[]): Cell[] =>
    columns.map((column) =>
      literal(
        record
          .filter(({ name }) => name === column)
          .map((pair) => pair.value)
          .join('\n'),
      ),
    );
  const rows = [columns.map(literal), ...untilFull(records, rowOf, rowSize)];
  return { title, facts: [], table: blockElements([{ kind: 'table', header: true, rows }]) };
}
