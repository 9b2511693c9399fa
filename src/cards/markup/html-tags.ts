const names = (list: string): Set<string> => new Set(list.split(' '));

export const BLOCK_TAGS = names(
  'address article aside blockquote body caption center dd details div dl dt figcaption figure ' +
    'footer h1 h2 h3 h4 h5 h6 header hr html li main nav ol p pre section summary table tbody td ' +
    'tfoot th thead tr ul',
);
const INLINE_TAGS = names(
  'a abbr at attachment b big br cite code codeblock col colgroup del em emoji font head i img ' +
    'ins kbd label link mark meta o:p q s samp small span strike strong style sub sup time title ' +
    'tt u var wbr',
);
const VOID_TAGS = names('br hr img wbr');
const OFTEN_UNCLOSED = names('b div em i li p pre span strong td th tr u');

const TAG =
  /<(\/?)([a-z][a-z0-9:]*)((?:\s+[\w:.-]+(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>]+))?)*)\s*\/?>/iy;
const CLOSING_TAG = /<\/[a-z][a-z0-9:]*\s*>/gi;

export interface Tag {
  source: string;
  name: string;
  closing: boolean;
}

/**
 * Tells HTML from text that only looks like it, such as `List<String>`, `a <b and c> d` or
 * `drop <table>`. It only decides which `<` the HTML parser gets to see; it builds no tree.
 */
export class TagFinder {
  private readonly closed: Set<string>;

  constructor(wholeText: string) {
    this.closed = new Set(
      wholeText.match(CLOSING_TAG)?.map((tag) => tag.slice(2, -1).trimEnd().toLowerCase()),
    );
  }

  isClosed(name: string): boolean {
    return this.closed.has(name);
  }

  tagAt(text: string, index: number): Tag | undefined {
    TAG.lastIndex = index;
    const [source, slash, spelling = '', attributes = ''] = TAG.exec(text) ?? [];
    const name = spelling.toLowerCase();
    if (!source || !(BLOCK_TAGS.has(name) || INLINE_TAGS.has(name))) return undefined;

    const isMarkup =
      this.closed.has(name) ||
      attributes.includes('=') ||
      (attributes === '' && (VOID_TAGS.has(name) || OFTEN_UNCLOSED.has(spelling)));
    return isMarkup ? { source, name, closing: slash === '/' } : undefined;
  }
}

/** Escapes each `<` and `&` that is text, so that an HTML parser keeps it. */
export function escapeStrayMarkup(text: string): string {
  const tags = new TagFinder(text);
  return text.replace(/<|&(?!#?\w{1,32};)/g, (character, index: number) => {
    if (character === '&') return '&amp;';
    return tags.tagAt(text, index) ? '<' : '&lt;';
  });
}
