import { untilFull } from '../cards/budget.js';
import type { Element } from '../cards/card.js';
import { blockElements, rowSize } from '../cards/elements.js';
import type { Cell } from '../cards/markup/blocks.js';
import { literal } from '../cards/markup/parse.js';
import { leastSize } from '../cards/size.js';
import { CardTemplate } from '../cards/template.js';
import groupsTemplate from '../cards/templates/fact-groups.json' with { type: 'json' };
import { isObject } from '../text/json.js';
import { maskClaims } from './claims.js';
import { flatten, labelOf, type Pair } from './flatten.js';
import { maskCallbacks } from './mask.js';

const template = new CardTemplate(groupsTemplate);

const MAX_TABLE_COLUMNS = 5;
/** The least that a card spends on each, beside its text. */
const LAYOUT_BYTES = { group: 100, fact: 20 };

interface Group {
  title: string;
  facts: Pair[];
  table: Element[];
}

/** Every value of an object: the plain ones as facts, then a group for each nested one. */
export function factGroups(object: unknown): Element[] {
  const entries = Object.entries(maskClaims(maskCallbacks(object)) as object);
  const isNested = ([, value]: [string, unknown]): boolean => [value].flat().some(isObject);
  const groups = [
    { title: '', facts: flatten(entries.filter((entry) => !isNested(entry))), table: [] },
    ...untilFull(entries.filter(isNested), groupOf, groupSize),
  ];
  return template.elements({ groups });
}

/** Facts that already have their names. */
export function factList(facts: Pair[]): Element[] {
  return template.elements({ groups: [{ title: '', facts, table: [] }] });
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
