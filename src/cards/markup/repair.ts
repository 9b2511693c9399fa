import { MARK } from './output/markdown-rule.js';

const FENCE = /^\s*```[^`]*$/;
const CLOSES_FENCE_INLINE = /[^`]```\s*$/;
const TABLE_RULE = /^(?=.*\|)(?=.*-)[\s|:-]+$/;
const PIPE = /(?<!\\)\|/;

/** Mends the two habits of senders that would cost text in a Markdown parser. */
export function repairMarkdown(text: string): string {
  let fenced = false;
  let columns = 0;
  const repair = (line: string): string => {
    if (line.startsWith(MARK)) columns = 0;
    else if (FENCE.test(line)) fenced = !fenced;
    else if (fenced && CLOSES_FENCE_INLINE.test(line)) {
      fenced = false;
      return `${line.trimEnd().slice(0, -3)}\n\`\`\``;
    } else if (fenced || !line.includes('|')) columns = 0;
    else if (columns === 0 && TABLE_RULE.test(line)) columns = cellsOf(line).length;
    else if (columns > 0) return withinColumns(line, columns);
    return line;
  };
  return text.split('\n').map(repair).join('\n');
}

function cellsOf(row: string): string[] {
  return row
    .trim()
    .replace(/^\||(?<!\\)\|$/g, '')
    .split(PIPE);
}

/** Cells beyond the header's would be dropped, so they join the last one. */
function withinColumns(row: string, columns: number): string {
  const cells = cellsOf(row);
  if (cells.length <= columns) return row;
  return `|${[...cells.slice(0, columns - 1), cells.slice(columns - 1).join('\\|')].join('|')}|`;
}
