import { stopsAt } from '../budget.js';
import { safeLink } from '../links.js';
import type { Block, Run } from './blocks.js';
import { findLinks } from './markdown.js';

export type RunStyle = Omit<Run, 'text'>;

const STYLE_KEYS = ['bold', 'italic', 'strike', 'underline', 'code', 'href', 'mention'] as const;
/** What a TextBlock takes beside its text. */
const SMALLEST_LINE_BYTES = 40;
/** Half of the shortest link, since text may stand between two. */
const SMALLEST_RUN_BYTES = 10;

/** Gathers styled text into lines, and lines and other blocks into a list. */
export class LineWriter {
  private readonly blocks: Block[] = [];
  private runs: Run[] = [];
  private tight = false;
  /** Kept aside, because looking at the end of a growing string copies all of it. */
  private endsInSpace = false;

  write(text: string, style: RunStyle): void {
    const last = this.runs.at(-1);
    const added = !last || this.endsInSpace ? text.replace(/^ +/, '') : text;
    if (added === '') return;
    this.endsInSpace = added.endsWith(' ');
    if (last && !style.mention && STYLE_KEYS.every((key) => last[key] === style[key])) {
      last.text += added;
    } else {
      // The spread comes last: V8 is many times slower at adding a property to a copy.
      this.runs.push({ text: added, ...style });
    }
  }

  /** Ends the line. Ending an empty one ends the paragraph. */
  breakLine(): void {
    this.tight = this.flush();
  }

  /** Ends the line, if one is begun. */
  endLine(): void {
    if (this.flush()) this.tight = true;
  }

  endParagraph(): void {
    this.flush();
    this.tight = false;
  }

  add(block: Block): void {
    this.endParagraph();
    this.blocks.push(block);
  }

  finish(): Block[] {
    this.flush();
    return this.blocks;
  }

  private flush(): boolean {
    const runs = this.runs;
    this.runs = [];
    while (runs.at(-1)?.text.trim() === '') runs.pop();
    const last = runs.at(-1);
    if (!last) return false;
    last.text = last.text.trimEnd();
    if (!stopsAt(this.blocks.length * SMALLEST_LINE_BYTES))
      this.blocks.push({ kind: 'line', runs: runs.flatMap(withLinks), tight: this.tight });
    return true;
  }
}

/** Splits a run around the bare URLs in it. */
export function withLinks(run: Run): Run[] {
  if (run.href || run.code || run.mention) return [run];
  const links = findLinks(run.text);
  if (links.length === 0) return [run];
  const runs: Run[] = [];
  const { text, ...style } = run;
  let end = 0;
  for (const { index, lastIndex, url } of links) {
    if (stopsAt(runs.length * SMALLEST_RUN_BYTES)) return runs;
    if (index > end) runs.push({ text: text.slice(end, index), ...style });
    runs.push({ text: text.slice(index, lastIndex), ...style, href: safeLink(url) });
    end = lastIndex;
  }
  if (end < text.length) runs.push({ text: text.slice(end), ...style });
  return runs;
}
