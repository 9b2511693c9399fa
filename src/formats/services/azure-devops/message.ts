import { wordsOfMarkup } from '../../../cards/markup/parse.js';
import type { ServiceEvent, Status } from '../event.js';
import type { Paths } from '../paths.js';
import { asMarkdown } from '../plain-text.js';

const ENOUGH = 4000;
const MARKDOWN_LINK = /\]\((https?:\/\/[^\s)]+)\)/g;
const HTML_LINK = /href=["'](https?:\/\/[^\s"']+)/g;
const BARE_LINK = /(https?:\/\/[^\s)]+)/g;
const STATUSES: [words: RegExp, status: Status][] = [
  [/\b(partially ?succeeded|succeededWithIssues|failed|rejected|timed ?out)\b/i, 'failure'],
  [/\bsucceeded\b/i, 'success'],
  [/\b(cancell?(ed|ing)|stopped|abandoned)\b/i, 'cancelled'],
  [/\bskipped\b/i, 'skipped'],
  [/\bapproved\b/i, 'approved'],
  [/\b(in ?progress|running|started)\b/i, 'running'],
  [/\b(queued|pending|waiting|scheduled|notStarted)\b/i, 'queued'],
];

/** What one kind of event knows beyond its message. A subscription may send no details at all. */
export type Reader = (resource: Paths, said: Message) => Partial<ServiceEvent>;

/** Azure DevOps' own account of an event. */
export interface Message {
  type: string;
  line: string;
  /** What its detailed message adds, as Markdown. */
  details?: string;
  links: string[];
}

export function messageOf(payload: Paths): Message {
  const [line = ''] = linesOf(payload.at('message'));
  const [first, ...details] = linesOf(payload.at('detailedMessage'));
  const type = payload.text('eventType') ?? '';
  return {
    type,
    line: line || (first ?? type),
    details: asMarkdown(details.join('\n')),
    links: [payload.at('message'), payload.at('detailedMessage')].flatMap(linksOf),
  };
}

function linesOf(message: Paths): string[] {
  const text =
    message.text('text')?.slice(0, ENOUGH) ??
    wordsOfMarkup(message.text('markdown', 'html')?.slice(0, ENOUGH) ?? '');
  // The plain text has each link's address in brackets.
  const lines = text.replace(/ ?\(https?:\/\/[^\s)]*\)/g, '').split(/\r?\n|\\r\\n/);
  return lines.map((line) => line.trim()).filter(Boolean);
}

function linksOf(message: Paths): string[] {
  return Object.entries({ markdown: MARKDOWN_LINK, html: HTML_LINK, text: BARE_LINK }).flatMap(
    ([form, link]) =>
      Array.from((message.text(form) ?? '').slice(0, ENOUGH).matchAll(link), ([, url = '']) =>
        url.replaceAll('&amp;', '&'),
      ),
  );
}

/** A thing's number, from the first address that holds it. */
export function idIn(resource: Paths, { links }: Message, pattern: RegExp): string | undefined {
  return [resource.text('url') ?? '', ...links].map((url) => pattern.exec(url)?.[1]).find(Boolean);
}

export function statusOf(words = ''): Status | undefined {
  return STATUSES.find(([pattern]) => pattern.test(words))?.[1];
}

export function refName(ref: string | undefined): string | undefined {
  return ref?.replace(/^refs\/(heads|tags)\//, '');
}
