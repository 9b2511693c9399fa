import { tidyName } from '../../../model/hook.js';
import { HooklineError } from '../../../runtime/errors.js';
import { unguard } from './csv.js';

const MAX_ROWS = 10_000;
const HEADINGS = {
  team: /^teams?(name)?$/,
  teamId: /^teamid$/,
  channel: /^channels?(name)?$/,
  channelId: /^channelid$/,
  name: /^((web)?hook|connector)?(name)?$/,
};
type Column = keyof typeof HEADINGS;

export interface Row {
  /** As Excel numbers it. */
  number: number;
  team: string;
  channel: string;
  name: string;
  /** It has text where there is no column. */
  overflows: boolean;
}

/** The rows that ask for a hook. */
export function rowsIn(table: string[][]): Row[] {
  const filled = table
    .map((cells, index) => ({ number: index + 1, cells: cells.map(textOf) }))
    .filter(({ cells }) => cells.some(Boolean));
  // Above the headings there may be a title or a note, with too few cells to be a hook.
  const top = filled.find(({ cells }) => isHeadings(cells) || cells.filter(Boolean).length >= 3);
  const headed = top && isHeadings(top.cells) ? top : undefined;
  const body = filled.filter(({ number }) => number > (headed?.number ?? 0));
  if (body.length === 0) throw new HooklineError('bad-request', 'The file lists no hooks.');
  if (body.length > MAX_ROWS)
    throw new HooklineError('bad-request', `The file has over ${MAX_ROWS} rows. Split it.`);

  const headings = headed?.cells ?? impliedHeadings(body.map(({ cells }) => cells));
  const columns = columnsOf(headings);
  return body.map(({ number, cells }) => {
    const cell = (column: Column): string => cells[columns.indexOf(column)] ?? '';
    return {
      number,
      team: cell('teamId') || (cell('channelId') ? '' : cell('team')),
      channel: cell('channelId') || cell('channel'),
      name: cell('name'),
      overflows: cells.some((text, index) => text && !headings[index]),
    };
  });
}

function textOf(cell: string): string {
  return tidyName(unguard(tidyName(cell.replace(/[\u200b\u2060\ufeff]/g, ''))));
}

function isHeadings(cells: string[]): boolean {
  return cells.filter(columnOf).length >= 2;
}

function columnOf(heading: string): Column | undefined {
  const word = heading.toLowerCase().replace(/[\s_:-]/g, '');
  return (Object.keys(HEADINGS) as Column[]).find((key) => word && HEADINGS[key].test(word));
}

/** The first three columns that hold anything. */
function impliedHeadings(rows: string[][]): string[] {
  const used = [...new Set(rows.flatMap((cells) => cells.flatMap((text, at) => (text ? at : []))))];
  const places = used.length < 3 ? [0, 1, 2] : used.sort((a, b) => a - b).slice(0, 3);
  const names = ['team', 'channel', 'name'];
  return Array.from(
    { length: Math.max(...places) + 1 },
    (_, at) => names[places.indexOf(at)] ?? '',
  );
}

function columnsOf(headings: string[]): (Column | undefined)[] {
  const columns = headings.map(columnOf);
  const twice = columns.find((column, index) => column && columns.indexOf(column) < index);
  if (twice) throw new HooklineError('bad-request', `Two headings mean “${twice}”. Rename one.`);
  const hasChannel = columns.includes('channel') || columns.includes('channelId');
  if (hasChannel && columns.includes('name')) return columns;
  throw new HooklineError(
    'bad-request',
    `No column is headed “${hasChannel ? 'Name' : 'Channel'}”. The headings are Team, Channel and Name.`,
  );
}
