import type { Paths } from '../paths.js';
import { asMarkdown } from '../plain-text.js';

/** An excerpt needs only the start. */
const MOST = { characters: 2000, depth: 12 };
/** What is not prose: code, a link or mention, a picture, a bare address. */
const SPECIAL =
  /\{(code|noformat)(?::[^{}]*)?\}([^]*?)(?:\{\1\}|$)|\{\{(.+?)\}\}|\[([^[\]\n]+)\]|!([^\s!|][^!|\n]*\.\w{3,4})(?:\|[^!\n]*)?!|https?:\/\/[^\s|\]]+/g;
/** Stands in for each of those while the prose around it is rewritten. */
const HELD = '\uFFFC';

const PROSE: [wiki: RegExp, markdown: string][] = [
  [/\{(color|panel|quote|anchor)(:[^{}]*)?\}/g, ''],
  [/\{([*_+-])\}/g, '$1'],
  [/</g, '&lt;'],
  [/\\\\/g, '\n'],
  [/^ *[*#-]*[*-] +/gm, '- '],
  [/^ *[*#]*# +/gm, '1. '],
  [/(?<![\w*])\*(?=\S)([^*\n]+)(?<=\S)\*(?![\w*])/g, '**$1**'],
  [/(?<!\S)-(?=[^\s-])([^-\n]+)(?<=\S)-(?![\w-])/g, '~~$1~~'],
  [/(?<!\S)\+(?=\S)([^+\n]+)(?<=\S)\+(?!\w)/g, '$1'],
  [/^h[1-6]\. +\**(.*?)\**$/gm, '**$1**'],
  [/^bq\. /gm, '> '],
  [/^\|+(.*?)\|+ ?$/gm, '$1'],
  [/ ?\|+ ?/g, ' · '],
];

/** A description or a comment as Markdown, from wiki markup or the Atlassian Document Format. */
export function markdownAt(holder: Paths, path: string): string {
  const wiki = holder.text(path)?.slice(0, MOST.characters);
  return wiki === undefined ? fromDocument(holder.at(path), 0) : fromWiki(wiki);
}

function fromWiki(wiki: string): string {
  const held: string[] = [];
  const prose = wiki
    .replace(/\r|\uFFFC/g, '')
    .replace(
      SPECIAL,
      (whole, _, block?: string, code?: string, link?: string, picture?: string) => {
        if (block !== undefined) held.push(`\n${fenced(block)}\n`);
        else if (code) held.push(`\`${code}\``);
        else if (link) held.push(fromLink(link));
        else held.push(picture ? asMarkdown(`(${picture})`) : whole);
        return HELD;
      },
    );
  return PROSE.reduce((text, rule) => text.replace(...rule), prose).replaceAll(
    HELD,
    () => held.shift() ?? '',
  );
}

function fromLink(inner: string): string {
  // Cloud names nobody in a mention.
  if (inner.startsWith('~'))
    return inner.startsWith('~accountid:') ? '@someone' : asMarkdown(`@${inner.slice(1)}`);
  const [label = '', url = label] = inner.split('|');
  if (!/^(https?:\/\/|mailto:)\S+$/.test(url)) return asMarkdown(`[${inner}]`);
  return label === url ? url : `[${asMarkdown(label)}](${url})`;
}

function fenced(code: string): string {
  return `\`\`\`\n${code.replace(/^\n|\n$/g, '')}\n\`\`\``;
}

const MARKS = new Map([
  ['strong', '**'],
  ['em', '*'],
  ['strike', '~~'],
]);
const NODES = new Map<unknown, (inner: string) => string>([
  ['paragraph', (inner) => `${inner}\n\n`],
  ['heading', (inner) => `**${inner}**\n\n`],
  ['hardBreak', () => '\n'],
  ['listItem', (inner) => `- ${inner.trim()}\n`],
  ['taskItem', (inner) => `- ${inner.trim()}\n`],
  ['bulletList', (inner) => `${inner}\n`],
  ['orderedList', (inner) => `${inner.replace(/^- /gm, '1. ')}\n`],
  ['blockquote', (inner) => `${inner.trim().replace(/^/gm, '> ')}\n\n`],
  ['tableHeader', (inner) => `${inner.trim()} · `],
  ['tableCell', (inner) => `${inner.trim()} · `],
  ['tableRow', (inner) => `${inner.replace(/ · $/, '')}\n`],
]);

function fromDocument(node: Paths, depth: number): string {
  const type = node.text('type');
  if (type === 'text') return fromText(node);
  if (type === 'codeBlock')
    return `${fenced(node.text('content.0.text')?.slice(0, MOST.characters) ?? '')}\n\n`;
  const label = node.text('attrs.text', 'attrs.shortName', 'attrs.url') ?? '';
  let inner = asMarkdown(label.slice(0, MOST.characters));
  for (const child of depth < MOST.depth ? node.list('content') : []) {
    if (inner.length > MOST.characters) break;
    inner += fromDocument(child, depth + 1);
  }
  return NODES.get(type)?.(inner) ?? inner;
}

function fromText(node: Paths): string {
  const whole = node.text('text')?.slice(0, MOST.characters) ?? ' ';
  const words = whole.trim();
  const marks = node.list('marks');
  const isCode = marks.some((mark) => mark.text('type') === 'code');
  const marked = marks.reduce(
    (text, mark) => {
      const [href, sign = ''] = [mark.text('attrs.href'), MARKS.get(mark.text('type') ?? '')];
      return href ? `[${text}](${href})` : sign + text + sign;
    },
    isCode ? `\`${words}\`` : asMarkdown(words),
  );
  // Markdown's marks must touch their words.
  return words ? whole.replace(words, () => marked) : whole;
}
