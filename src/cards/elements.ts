import { untilFull } from './budget.js';
import type { Element } from './card.js';
import { plainText, type Block, type Cell, type Line } from './markup/blocks.js';
import { withLinks } from './markup/line-writer.js';
import { asCardMarkdown, lineElements, textRuns, type TextStyle } from './text.js';

const HEADING_SIZES = ['ExtraLarge', 'Large', 'Medium'];
const FACT_NAME_WIDTH = { min: 48, max: 136, perCharacter: 8 };
const MAX_TABLE_COLUMNS = 12;
const SMALLEST_ELEMENT_BYTES = 32;
const SMALLEST_FACT_BYTES = 26;
const SMALLEST_ROW_BYTES = 180;
export const ACTIONS_IN_A_ROW = 5;

export interface Fact {
  name: Block[];
  value: Block[];
}

/** Formatted text as real card elements. */
export function blockElements(blocks: Block[], style: TextStyle = {}): Element[] {
  return untilFull(blocks, (block, index) => {
    const elements = elementsOf(block, style);
    return blocks[index - 1]?.kind === 'rule' ? leading(elements, { separator: true }) : elements;
  }).flat();
}

/** A FactSet where its Markdown can say every fact exactly, and rows that look like one otherwise. */
export function factElements(facts: Fact[]): Element[] {
  const set = untilFull(facts, ({ name, value }) => ({
    title: factText(name),
    value: factText(value),
  }));
  if (set.every(({ title, value }) => title && value)) {
    return set.length > 0 ? [{ type: 'FactSet', facts: set }] : [];
  }
  const { min, max, perCharacter } = FACT_NAME_WIDTH;
  const longest = facts.reduce((most, { name }) => Math.max(most, plainText(name).length), 0);
  const width = `${Math.min(max, Math.max(min, longest * perCharacter + perCharacter))}px`;
  const rows = untilFull(facts, ({ name, value }) => {
    const [label, content] = [blockElements(name, { weight: 'Bolder' }), blockElements(value)];
    // Output goes under its name, since its columns need the card's whole width.
    return value.some((block) => block.kind === 'code' && block.isOutput)
      ? { type: 'Container', spacing: 'Small', items: [...label, ...content] }
      : row(width, label, content);
  });
  return [{ type: 'Container', items: rows }];
}

/** The least that blocks take once they are drawn. */
export function blocksSize(blocks: Block[]): number {
  return blocks.length * SMALLEST_ELEMENT_BYTES;
}

/** The least that a fact takes once it is drawn. One that lacks a side needs a row of columns. */
export function factSize({ name, value }: Fact): number {
  if (name.length + value.length === 0) return 0;
  return name.length > 0 && value.length > 0 ? SMALLEST_FACT_BYTES : SMALLEST_ROW_BYTES;
}

/** The least that a row of a table takes once it is drawn. */
export function rowSize(cells: Cell[]): number {
  return cells.reduce((size, cell) => size + SMALLEST_ELEMENT_BYTES + blocksSize(cell), 0);
}

/** Buttons in rows short enough that every client shows them all. */
export function actionSets(actions: Element[]): Element[] {
  const rows = Array.from({ length: Math.ceil(actions.length / ACTIONS_IN_A_ROW) }, (_, index) => ({
    type: 'ActionSet',
    actions: actions.slice(index * ACTIONS_IN_A_ROW, (index + 1) * ACTIONS_IN_A_ROW),
  }));
  return leading(rows, { spacing: 'Medium' });
}

/** Sets properties, such as spacing, on the first of `elements`. */
export function leading(elements: Element[], properties: object): Element[] {
  return elements.map((element, index) => (index === 0 ? { ...element, ...properties } : element));
}

function elementsOf(block: Block, style: TextStyle): Element[] {
  switch (block.kind) {
    case 'line':
      return line(block, style);
    case 'list':
      return [
        { type: 'Container', spacing: 'Small', items: listRows(block.items, block.start, style) },
      ];
    case 'quote':
      return [panel(blockElements(block.blocks, { ...style, isSubtle: true }))];
    case 'code':
      return [panel([code(block)])];
    case 'table':
      return table(block.rows, block.header, style);
    case 'image':
      return [image(block)];
    case 'rule':
      return [];
  }
}

function line({ runs, tight, heading }: Line, style: TextStyle): Element[] {
  const size = heading && HEADING_SIZES[heading - 1];
  const elements = lineElements(runs, {
    ...style,
    ...(heading !== undefined && { weight: 'Bolder' }),
    ...(size && { size }),
  });
  return tight ? leading(elements, { spacing: 'None' }) : elements;
}

function listRows(items: Block[][], start: number | undefined, style: TextStyle): Element[] {
  const width =
    start === undefined ? '10px' : `${String(start + items.length - 1).length * 9 + 7}px`;
  return untilFull(items, (item, index) => {
    const marker = start === undefined ? '•' : `${start + index}.`;
    return row(width, lineElements([{ text: marker }], style), blockElements(item, style));
  });
}

function row(width: string, left: Element[], right: Element[]): Element {
  return {
    type: 'ColumnSet',
    spacing: 'Small',
    columns: [
      { type: 'Column', width, items: left },
      { type: 'Column', width: 'stretch', items: right },
    ],
  };
}

function panel(items: Element[]): Element {
  return { type: 'Container', style: 'emphasis', items };
}

/** Not a CodeBlock, which only Teams on the web and the desktop can draw. */
function code({ text, isOutput }: Extract<Block, { kind: 'code' }>): Element {
  // Clients collapse runs of spaces, which would undo indentation and columns.
  const spaced = text
    .replaceAll('\t', '    ')
    .replace(/^ +| {2,}/gm, (spaces) => '\u00a0'.repeat(spaces.length));
  const runs = isOutput ? withLinks({ text: spaced }) : [{ text: spaced }];
  const inlines = untilFull(runs, (run) => textRuns({ code: true, ...run }, { size: 'Small' }));
  return { type: 'RichTextBlock', inlines: inlines.flat() };
}

function table(rows: Cell[][], header: boolean, style: TextStyle): Element[] {
  const count = Math.min(
    MAX_TABLE_COLUMNS,
    rows.reduce((most, cells) => Math.max(most, cells.length), 0),
  );
  // One column is a table used for layout, as HTML mail does.
  if (count <= 1) return blockElements(rows.flat(2), style);

  const inColumn = (cells: Cell[], at: number): Cell =>
    at === count - 1 ? cells.slice(at).flat() : (cells[at] ?? []);
  const columns = Array.from({ length: count }, (_, at) => {
    const longest = rows.reduce(
      (most, cells) => Math.max(most, plainText(inColumn(cells, at)).length),
      4,
    );
    return { width: Math.round(Math.sqrt(Math.min(longest, 100))) };
  });
  const tableRows = untilFull(rows, (cells, index) => ({
    type: 'TableRow',
    ...(header && index === 0 && { style: 'emphasis' }),
    cells: columns.map((_, at) => ({
      type: 'TableCell',
      items: blockElements(inColumn(cells, at), style),
    })),
  }));
  // The schema spells it in the singular, and Microsoft's JavaScript renderer in the plural.
  const heading = { firstRowAsHeader: header, ...(!header && { firstRowAsHeaders: false }) };
  return [{ type: 'Table', ...heading, columns, rows: tableRows }];
}

function image({ url, alt, href, width }: Extract<Block, { kind: 'image' }>): Element {
  return {
    type: 'Image',
    url,
    altText: alt,
    ...(width && { width: `${width}px` }),
    ...(href
      ? { selectAction: { type: 'Action.OpenUrl', url: href } }
      : { msTeams: { allowExpand: true } }),
  };
}

function factText([first, ...others]: Block[]): string | undefined {
  const isOneLine = first?.kind === 'line' && !first.heading && others.length === 0;
  return isOneLine ? asCardMarkdown(first.runs) : undefined;
}
