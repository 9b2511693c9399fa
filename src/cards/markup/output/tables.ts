const BORDER = /^\s*(?:\+[-=:]{2}[-=:+]*\+|[┌├└╔╠╚╭╰┏┣┡┗╒╞╘][─-╿]{2}.*)$/;
const BOXED_ROW = /^\s*[|│┃║├└]/;
/** Under the header of psql's tables, which have no outer border. */
const CROSSED_RULE = /^\s*(?:-{2,}(?:\+-{2,})+|─+(?:┼─+)+|-\[ RECORD \d+ \][-+]*)$/;
const CROSSED_ROW = /[|│]|^\(\d+ rows?\)$/;
/** Under the header of PowerShell's and sqlcmd's tables. `- - -` is Markdown's own rule. */
const GAPPED_RULE = /^(?=.*[-=]{2})\s*[-=]+(?: +[-=]+)+$/;
/** Two spaces after punctuation are a typist's habit. */
const PADDING = /[^\s.,:;!?] {2}\S|\S {3,}\S/;
const PADDED_WORD = /(?<= {2})\S+/g;
/** Whoever writes these means Markdown, and does not count on spaces. */
const MARKDOWN =
  /^\s*(?:[-*+•>]|#{1,6}|\d{1,3}[.)]) |\]\(|`[^`]+`|(?:^|\s)(?:\*\*?|__?|~~)[^\s*_~][^*_~]*[*_~]+(?:[\s:.,]|$)|<(?:https?:|[@#!])|(?:^|\s):[a-z_]+:/;

/** Where a column's words begin, or where they end when it is aligned to the right. */
interface Edge {
  at: number;
  isEnd: boolean;
}

/** Marks the lines of tables that are drawn with characters, or only with spaces. */
export function markTables(lines: string[], marks: boolean[]): void {
  for (let index = 0; index < lines.length; index++) {
    const range = marks[index] ? undefined : tableAt(lines, index);
    if (!range) continue;
    marks.fill(true, ...range);
    index = range[1] - 1;
  }
}

type Range = [first: number, end: number];

function tableAt(lines: string[], index: number): Range | undefined {
  const line = lines[index] ?? '';
  const above = lines[index - 1] ?? '';
  const endOf = (isRow: (row: string) => boolean): number => {
    let end = index + 1;
    while (lines[end] && isRow(lines[end] ?? '')) end++;
    return end;
  };
  if (BORDER.test(line)) {
    const end = endOf((row) => BOXED_ROW.test(row) || BORDER.test(row));
    return end > index + 1 ? [BOXED_ROW.test(above) ? index - 1 : index, end] : undefined;
  }
  if (CROSSED_RULE.test(line)) {
    const end = endOf((row) => CROSSED_ROW.test(row) || CROSSED_RULE.test(row));
    return [CROSSED_ROW.test(above) ? index - 1 : index, end];
  }
  if (above && GAPPED_RULE.test(line)) {
    const gaps = [...line.matchAll(/[-=] +/g)].map((gap) => [gap.index, gap.index + gap[0].length]);
    const fits = (row: string): boolean =>
      gaps.every(([from, to = 0]) => row.length <= to || row.slice(from, to).includes(' '));
    return [index - 1, endOf((row) => PADDING.test(row) || (fits(row) && !MARKDOWN.test(row)))];
  }
  // A header is left to the rule under it, which says more about the columns.
  const below = lines[index + 1] ?? '';
  return GAPPED_RULE.test(below) || CROSSED_RULE.test(below) ? undefined : alignedAt(lines, index);
}

/** Two or more padded lines with an edge in common. A row of full cells has no padding itself. */
function alignedAt(lines: string[], first: number): Range | undefined {
  if (!isPadded(lines[first])) return undefined;
  let edges = edgesOf(lines[first] ?? '');
  const sharedBy = (row = ''): Edge[] => edges.filter((edge) => hasEdge(row, edge));
  const isFullRow = (row = ''): boolean =>
    edges.length > 1 && sharedBy(row).length === edges.length && !MARKDOWN.test(row);

  let end = first + 1;
  let paddedRows = 1;
  for (; lines[end]; end++) {
    const [row = '', next] = [lines[end], lines[end + 1]];
    const shared = sharedBy(row);
    // In a row that keeps several columns, a star or a backtick is only part of a cell.
    const keepsColumns = shared.length > 2 && PADDING.test(row);
    if (shared.length === 0 || (MARKDOWN.test(row) && !keepsColumns)) break;
    if (PADDING.test(row)) paddedRows++;
    else if (!isFullRow(row) && !(isPadded(next) && sharedBy(next).length > 0)) break;
    edges = shared;
  }
  const start = isFullRow(lines[first - 1]) ? first - 1 : first;
  const isSure = paddedRows > 1 || end - start > 2 || (end - start > 1 && edges.length > 2);
  return isSure ? [start, end] : undefined;
}

function isPadded(line = ''): boolean {
  return PADDING.test(line) && !MARKDOWN.test(line);
}

function edgesOf(line: string): Edge[] {
  // Indentation alone makes no column.
  const indent = line.search(/\S/);
  return [...line.matchAll(PADDED_WORD)]
    .filter(({ index }) => index > indent)
    .flatMap((word) => [
      { at: word.index, isEnd: false },
      { at: word.index + word[0].length, isEnd: true },
    ]);
}

function hasEdge(line: string, { at, isEnd }: Edge): boolean {
  const isBlank = (index: number): boolean => (line[index] ?? ' ') === ' ';
  return isBlank(at) === isEnd && isBlank(at - 1) !== isEnd;
}
