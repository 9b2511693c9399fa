import { shown, untilFull } from './budget.js';
import type { Element } from './card.js';
import type { Run } from './markup/blocks.js';

/** The properties that a TextBlock and a TextRun share. */
export interface TextStyle {
  size?: unknown;
  weight?: unknown;
  color?: unknown;
  isSubtle?: unknown;
  fontType?: unknown;
}

export const TITLE_STYLE: TextStyle = { size: 'Medium', weight: 'Bolder' };

/** What some Teams client would read as Markdown, HTML or a date function in a TextBlock. */
const ACTIVE =
  /[*_`~\\\r\n]|\][([:]|<[a-z/!?]|&#?\w+;|\{\{|^\s*(>|([-+]|#+|\d+[.)])(\s|$)|-\s*-\s*-)/i;

export function isInert(text: string): boolean {
  return !ACTIVE.test(text);
}

/**
 * The runs as TextBlock text, if that can say them exactly. No Markdown escape works on every
 * client, so this gives up where it would need one.
 */
export function asCardMarkdown(runs: Run[]): string | undefined {
  if (runs.some((run) => run.bold || run.italic || run.strike || run.underline || run.code)) {
    return undefined;
  }
  const typed = runs.map((run) => (run.mention ? '@' : run.text)).join('');
  const linked = runs.some((run) => run.href);
  const bangBeforeLink = runs.some((run, index) => run.text.endsWith('!') && runs[index + 1]?.href);
  if (!isInert(typed) || bangBeforeLink || (linked && /[[\]]/.test(typed))) return undefined;

  const spell = ({ text, href, mention }: Run): string => {
    if (mention) return `<at>${text}</at>`;
    return href ? `[${text}](${href.replace(/[()<>\\{]/g, percentEncode)})` : text;
  };
  return shownRuns(runs).map(spell).join('');
}

/** One line: a TextBlock where that is safe, or else a RichTextBlock, which parses nothing. */
export function lineElements(all: Run[], style: TextStyle): Element[] {
  const runs = shownRuns(all);
  const { bare, shared } = hoistStyle(runs);
  const text = asCardMarkdown(bare);
  if (text !== undefined) return [{ type: 'TextBlock', text, wrap: true, ...style, ...shared }];

  const rich = {
    type: 'RichTextBlock',
    inlines: untilFull(runs, (run) => textRuns(run, style)).flat(),
  };
  // Teams resolves a mention only in a TextBlock, so those of a rich line follow it.
  const mentions = runs.filter((run) => run.mention).map((run) => `<at>${run.text}</at>`);
  return mentions.length === 0
    ? [rich]
    : [rich, { type: 'TextBlock', text: mentions.join(' '), wrap: true, spacing: 'None' }];
}

export function textRuns(run: Run, style: TextStyle): Element[] {
  const properties = {
    ...style,
    ...(run.bold && { weight: 'Bolder' }),
    ...(run.italic && { italic: true }),
    ...(run.strike && { strikethrough: true }),
    ...(run.underline && { underline: true }),
    ...(run.code && { fontType: 'Monospace' }),
    ...(run.href && { color: 'Accent', selectAction: { type: 'Action.OpenUrl', url: run.href } }),
  };
  // Even a TextRun expands {{DATE(…)}}, unless its braces are in different runs.
  const pieces = run.text.split(/(?<=\{)(?=\{(?:DATE|TIME)\()/);
  return untilFull(pieces, (text) => ({ type: 'TextRun', text, ...properties }));
}

/** Many runs may share one long address, which each of them spells out. */
function shownRuns(runs: Run[]): Run[] {
  return shown(runs, ({ text, href = '' }) => text.length + href.length);
}

/** A line that is all bold needs no run to say so. */
function hoistStyle(runs: Run[]): { bare: Run[]; shared: TextStyle } {
  return runs.every((run) => run.bold)
    ? { bare: runs.map((run) => ({ ...run, bold: false })), shared: { weight: 'Bolder' } }
    : { bare: runs, shared: {} };
}

function percentEncode(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
}
