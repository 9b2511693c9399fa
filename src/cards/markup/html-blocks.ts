import { isTag, isText, type ChildNode, type Element as Tag } from 'domhandler';
import { DomUtils } from 'htmlparser2';
import { safeImage, safeLink, worthShowing } from '../links.js';
import { isMentionable } from '../mentions.js';
import type { Block, Cell, Warn } from './blocks.js';
import { BLOCK_TAGS } from './html-tags.js';
import { LineWriter, type RunStyle } from './line-writer.js';
import { NEWLINE, PARAGRAPH_EDGE } from './markdown.js';
import { OUTPUT } from './output/markdown-rule.js';

const STYLED_BY: [tags: string[], style: RunStyle][] = [
  [['b', 'strong', 'mark', 'dt', 'summary'], { bold: true }],
  [['i', 'em', 'cite', 'var'], { italic: true }],
  [['s', 'strike', 'del'], { strike: true }],
  [['u', 'ins'], { underline: true }],
  [['code', 'tt', 'kbd', 'samp'], { code: true }],
];
const STYLES = new Map(STYLED_BY.flatMap(([tags, style]) => tags.map((tag) => [tag, style])));
const UNSEEN = new Set(['head', 'style']);

/** Reads a parsed HTML fragment as blocks. */
export class HtmlBlocks {
  private readonly out = new LineWriter();

  private constructor(private readonly warn: Warn) {}

  static of(nodes: ChildNode[], warn: Warn, style: RunStyle = {}): Block[] {
    const reader = new HtmlBlocks(warn);
    reader.readAll(nodes, style);
    return reader.out.finish();
  }

  private readAll(nodes: ChildNode[], style: RunStyle): void {
    for (const node of nodes) {
      if (isText(node)) this.out.write(node.data.replace(/[ \t\r\n]+/g, ' '), style);
      else if (isTag(node) && !UNSEEN.has(node.name)) this.readTag(node, style);
    }
  }

  private readTag(tag: Tag, style: RunStyle): void {
    switch (tag.name) {
      case 'br':
        return this.readBreak(tag);
      case 'a':
        return this.readLink(tag, style);
      case 'img':
        return this.readImage(tag, style);
      case 'at':
        return this.readMention(tag, style);
      case 'pre':
        return this.readCode(tag);
      case 'ul':
      case 'ol':
        return this.readList(tag, style);
      case 'table':
        return this.readTable(tag, style);
      case 'hr':
        return this.out.add({ kind: 'rule' });
      case 'blockquote':
        return this.out.add({ kind: 'quote', blocks: this.nested(tag.children, style) });
      default:
        return /^h[1-6]$/.test(tag.name)
          ? this.readHeading(tag, style)
          : this.readOther(tag, style);
    }
  }

  private nested(nodes: ChildNode[], style: RunStyle): Block[] {
    return HtmlBlocks.of(nodes, this.warn, style);
  }

  private readOther(tag: Tag, style: RunStyle): void {
    const edge = (): void => {
      if (tag.name === 'p') this.out.endParagraph();
      else if (BLOCK_TAGS.has(tag.name)) this.out.endLine();
    };
    edge();
    this.readAll(tag.children, styled(style, STYLES.get(tag.name)));
    edge();
  }

  private readBreak({ attribs }: Tag): void {
    if (PARAGRAPH_EDGE in attribs) this.out.endParagraph();
    else if (NEWLINE in attribs) this.out.endLine();
    else this.out.breakLine();
  }

  private readHeading(tag: Tag, style: RunStyle): void {
    const heading = Number(tag.name.slice(1));
    for (const block of this.nested(tag.children, style)) {
      this.out.add(block.kind === 'line' ? { ...block, heading } : block);
    }
  }

  private readLink(tag: Tag, style: RunStyle): void {
    const address = tag.attribs.href ?? '';
    const href = safeLink(address);
    const label = DomUtils.textContent(tag).trim();
    this.readAll(tag.children, styled(style, { href }));
    if (href) {
      if (!label && !tag.children.some(isTag)) this.out.write(href, { ...style, href });
    } else if (address) {
      this.warn(`The link "${label}" is not http(s), mailto or tel, so it is shown as text.`);
      if (worthShowing(address) && address !== label) this.out.write(` (${address})`, style);
    }
  }

  private readImage({ attribs }: Tag, style: RunStyle): void {
    const url = safeImage(attribs.src);
    const alt = attribs.alt ?? attribs.title ?? '';
    const width = /^\d+(px)?$/.test(attribs.width ?? '')
      ? parseInt(attribs.width ?? '')
      : undefined;
    if (url) return this.out.add({ kind: 'image', url, alt, href: style.href, width });
    this.warn(`The image "${alt}" has no http(s) address, so only its description is shown.`);
    this.out.write(alt, style);
  }

  private readMention(tag: Tag, style: RunStyle): void {
    const who = DomUtils.textContent(tag).replace(/\s+/g, ' ').trim();
    if (isMentionable(who)) return this.out.write(who, { mention: true });
    this.warn(`"${who}" is not a sign-in name or an object id, so it is shown but not mentioned.`);
    this.out.write(who, style);
  }

  private readCode(tag: Tag): void {
    const text = codeText(tag).replace(/^\n/, '').trimEnd();
    if (text)
      this.out.add({ kind: 'code', text, ...(OUTPUT in tag.attribs && { isOutput: true }) });
    // Code cannot hold links or images, so they follow it.
    for (const inner of linksAndImages(tag)) {
      this.readTag(inner, {});
      this.out.endLine();
    }
  }

  private readList(tag: Tag, style: RunStyle): void {
    const items: Block[][] = [];
    for (const child of tag.children) {
      const isItem = isTag(child) && child.name === 'li';
      const blocks = this.nested(isItem ? child.children : [child], style);
      const last = items.at(-1);
      // A sublist often stands beside its item, and not inside it.
      if (!isItem && last) for (const block of blocks) last.push(block);
      else if (blocks.length > 0) items.push(blocks);
    }
    const first = parseInt(tag.attribs.start ?? '');
    const start = tag.name === 'ol' ? (Number.isNaN(first) ? 1 : first) : undefined;
    // A lone "-" or "404." parses as a list with nothing in it.
    if (items.length > 0) this.out.add({ kind: 'list', start, items });
    else if (tag.children.some(isTag))
      this.out.write(start === undefined ? '-' : `${start}.`, style);
  }

  private readTable(table: Tag, style: RunStyle): void {
    const rows: Tag[][] = [];
    const collect = (nodes: ChildNode[], row?: Tag[]): void => {
      for (const node of nodes) {
        if (isTag(node) && (node.name === 'td' || node.name === 'th')) {
          if (!row) rows.push((row = []));
          row.push(node);
        } else if (isTag(node) && /^(tr|thead|tbody|tfoot)$/.test(node.name)) {
          collect(node.children);
        } else {
          // As in a browser, what is in no cell shows above the table.
          this.readAll([node], style);
        }
      }
    };
    collect(table.children);
    if (rows.length === 0) return;

    const header = rows[0]?.every((cell) => cell.name === 'th') ?? false;
    const readCell = (cell: Tag): Cell =>
      this.nested(cell.children, cell.name === 'th' ? { ...style, bold: true } : style);
    this.out.add({ kind: 'table', header, rows: rows.map((row) => row.map(readCell)) });
  }
}

/** Not a spread, which V8 makes many times slower when it then adds a property. */
function styled(style: RunStyle, more: RunStyle | undefined): RunStyle {
  return more ? Object.assign({}, style, more) : style;
}

/** The outermost only: reading a link reads what is in it, and twice at each depth is exponential. */
function linksAndImages({ children }: Tag): Tag[] {
  return children
    .filter(isTag)
    .flatMap((tag) => (tag.name === 'a' || tag.name === 'img' ? tag : linksAndImages(tag)));
}

function codeText(node: ChildNode): string {
  if (isText(node)) return node.data;
  if (!isTag(node)) return '';
  return node.name === 'br' ? '\n' : node.children.map(codeText).join('');
}
