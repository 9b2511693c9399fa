import { DomHandler, type ChildNode } from 'domhandler';
import { Parser } from 'htmlparser2';
import { MAX_NESTING } from '../../runtime/limits.js';
import { plainText, type Block, type Warn } from './blocks.js';
import { withEmoji } from './emoji.js';
import { HtmlBlocks } from './html-blocks.js';
import { LineWriter } from './line-writer.js';
import { toHtml } from './markdown.js';
import { findOutput, outputText } from './output/stretches.js';

/** One line with nothing in it that Markdown or HTML would read: most titles and facts. */
const UNMARKED = /^(?![-+>#=\s]|\d+[.)])[^*_`~\\[<&\r\n\t\0]*$/;

export interface MarkupOptions {
  /** False reads HTML alone, as a MessageCard section's `markdown: false` does. */
  markdown?: boolean;
  warn?: Warn;
}

/** Reads text as a connector drew it: Markdown and HTML, even mixed. */
export function parseMarkup(source: string, options: MarkupOptions = {}): Block[] {
  if (source === '') return [];
  if (UNMARKED.test(source)) return literal(withEmoji(source));
  return parseHtml(
    toHtml(source, { readMarkdown: options.markdown ?? true }),
    source,
    options.warn,
  );
}

export function wordsOfMarkup(source: string): string {
  return UNMARKED.test(source) ? withEmoji(source) : plainText(parseMarkup(source));
}

/** Reads sound HTML that was made from `source`, which shows as typed if it nests too deep. */
export function parseHtml(html: string, source: string, warn: Warn = () => undefined): Block[] {
  const nodes = parseShallow(html);
  if (nodes) return HtmlBlocks.of(nodes, warn);
  warn(`Markup nested more than ${MAX_NESTING} deep is shown as typed.`);
  return literal(source);
}

/** Text that is no markup at all. Its line breaks and its columns stay, and its URLs become links. */
export function literal(text: string): Block[] {
  const out = new LineWriter();
  const lines = text.split(/\r\n?|\n/);
  const write = (prose: string[]): void => {
    for (const line of prose) {
      out.write(line, {});
      out.breakLine();
    }
  };
  let written = 0;
  for (const { first, end } of lines.length > 1 ? findOutput(lines) : []) {
    write(lines.slice(written, first));
    out.add({ kind: 'code', text: outputText(lines.slice(first, end)), isOutput: true });
    written = end;
  }
  write(lines.slice(written));
  return out.finish();
}

class TooDeep extends Error {}

class ShallowDom extends DomHandler {
  override onopentag(name: string, attributes: Record<string, string>): void {
    if (this.tagStack.length > MAX_NESTING) throw new TooDeep();
    super.onopentag(name, attributes);
  }
}

/** Undefined for HTML that nests too deep: parsing that takes quadratic time. */
export function parseShallow(html: string): ChildNode[] | undefined {
  const dom = new ShallowDom();
  try {
    new Parser(dom, { recognizeSelfClosing: true }).end(html);
    return dom.root.children;
  } catch (error) {
    if (error instanceof TooDeep) return undefined;
    throw error;
  }
}
