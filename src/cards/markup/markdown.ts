import markdownIt, { type MarkdownIt } from 'markdown-it';
import { keepCodeWords } from './code-words.js';
import { withEmoji } from './emoji.js';
import { TagFinder } from './html-tags.js';
import { withLineBreaks } from './line-breaks.js';
import {
  htmlTag,
  labelledLink,
  verbatimBlock,
  windowsPath,
  type MarkdownEnv,
} from './markdown-rules.js';
import { keepOutput } from './output/markdown-rule.js';
import { repairMarkdown } from './repair.js';
import { allowSpacedLinks } from './spaced-links.js';
import { limitLookAhead, limitTokens } from './token-limit.js';

/** Marks a paragraph's edge. A real `<p>` would close the sender's own tags in the wrong place. */
export const PARAGRAPH_EDGE = 'data-paragraph';
/** Marks a newline in the source, which unlike `<br>` never adds an empty line. */
export const NEWLINE = 'data-newline';

function withHtml(parser: MarkdownIt): MarkdownIt {
  parser.inline.ruler.before('autolink', 'html_tag', htmlTag);
  parser.block.ruler.before('fence', 'verbatim', verbatimBlock, { alt: ['paragraph'] });
  return forCards(parser);
}

/** Makes a parser write the HTML that `parseHtml` reads. */
export function forCards(parser: MarkdownIt): MarkdownIt {
  limitTokens(parser);
  limitLookAhead(parser);
  parser.core.ruler.after('normalize', 'line_breaks', (state) => {
    if (!state.inlineMode) state.src = withLineBreaks(state.src);
  });
  keepOutput(parser);
  keepCodeWords(parser);
  allowSpacedLinks(parser);
  // Addresses are judged later, in one place for Markdown and HTML.
  parser.validateLink = () => true;
  parser.normalizeLinkText = (text) => text;
  parser.linkify.set({ fuzzyLink: false, fuzzyEmail: false }).add('//', null).add('ftp:', null);

  const { rules } = parser.renderer;
  rules.paragraph_open = rules.paragraph_close = (tokens, index) =>
    tokens[index]?.hidden ? '' : `<br ${PARAGRAPH_EDGE}>`;
  rules.softbreak = rules.hardbreak = () => `<br ${NEWLINE}>`;
  rules.text = (tokens, index) => parser.utils.escapeHtml(withEmoji(tokens[index]?.content ?? ''));
  rules.fence = (tokens, index) => {
    const { info = '', content = '' } = tokens[index] ?? {};
    const firstLine = /^\s*[\w+#-]*\s*$/.test(info) ? '' : `${info}\n`;
    return `<pre>${parser.utils.escapeHtml(firstLine + content)}</pre>`;
  };
  return parser;
}

// Indented code and link references are off: they would swallow indented text and "[ERROR]: …".
const markdown = withHtml(markdownIt({ linkify: true }).disable(['code', 'reference']));
markdown.core.ruler.after('fold_output', 'repair', (state) => {
  state.src = repairMarkdown(state.src);
});
markdown.inline.ruler.before('pattern', 'windows_path', windowsPath);
markdown.inline.ruler.before('autolink', 'labelled_link', labelledLink);

const htmlOnly = withHtml(markdownIt('zero').enable(['newline', 'entity']));

/** Turns Markdown mixed with HTML, or HTML alone, into HTML in which all text is escaped. */
export function toHtml(source: string, { readMarkdown }: { readMarkdown: boolean }): string {
  const env: MarkdownEnv = { tags: new TagFinder(source) };
  return (readMarkdown ? markdown : htmlOnly).render(source, env);
}

/** Makes `text` come out of the Markdown parser as it went in. */
export function escapeMarkdown(text: string): string {
  return text.replace(/[!-/:-@[-`{-~]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function findLinks(text: string): { index: number; lastIndex: number; url: string }[] {
  return (text.includes('://') ? markdown.linkify.match(text) : null) ?? [];
}
