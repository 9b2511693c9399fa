import { createRequire } from 'node:module';
import type * as Feedsmith from 'feedsmith';
import { Paths } from '../services/paths.js';

/** A DOCTYPE, or a `<` that opens no tag. CDATA and comments are matched only to be kept. */
const UNPARSABLE =
  /(<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$))|<!DOCTYPE[^[>]*(?:\[[^]*?(?:\]\s*>|$)|>|$)|<(?=[\s\d=])/gi;
const ROOT_END = /<\/([\w-]+:)?(rss|feed|rdf)\s*>|<([\w-]+:)?feed\b[^<>]*\/>/i;
/** The best first. .NET's feeds give an RSS item only Atom's `updated`. */
const TIMES = [
  'pubDate',
  'published',
  'date_published',
  'dc.dates.0',
  'atom.published',
  'updated',
  'date_modified',
  'atom.updated',
];
/** Zones that feeds name and `Date.parse` does not know. */
const ZONES: Record<string, string | undefined> = {
  BST: '+0100',
  CET: '+0100',
  CEST: '+0200',
  EET: '+0200',
  EEST: '+0300',
  MSK: '+0300',
  JST: '+0900',
  KST: '+0900',
  AEST: '+1000',
  AEDT: '+1100',
};

export interface Words {
  text: string;
  isHtml: boolean;
}

/** An entry of any kind of feed, with its words and links as they came. */
export interface Item {
  id?: string;
  link?: string;
  /** The `xml:base` values that its links are relative to, from the outside in. */
  bases: string[];
  title: Words;
  summary: Words;
  content: Words;
  time?: number;
  author?: string;
  categories: string[];
  image?: string;
}

export interface Feed {
  title: Words;
  /** The site that it belongs to. */
  home?: string;
  items: Item[];
}

/** Reads RSS, RDF, Atom or JSON Feed. Undefined for anything else, and for a feed that is cut short. */
export function parseFeed(text: string): Feed | undefined {
  const isJson = /^\s*\{/.test(text);
  if (!isJson && !ROOT_END.test(text)) return undefined;
  // Loaded here, so that only a thread which reads a feed pays for it.
  const feedsmith = createRequire(import.meta.url)('feedsmith') as typeof Feedsmith;
  let parsed;
  try {
    parsed = feedsmith.parseFeed(isJson ? text : tidied(text));
  } catch {
    return undefined;
  }
  const feed = new Paths(parsed.feed);
  const items = parsed.format === 'atom' ? parsed.feed.entries : parsed.feed.items;
  return {
    title: titleOf(feed),
    home: feed.text('link', 'home_page_url') ?? alternateOf(feed),
    items: (items ?? []).map((item) => itemOf(new Paths(item), feed, isJson)),
  };
}

/** The parser expands no declared entity, and this way it does not even meet one. */
function tidied(xml: string): string {
  return xml.replace(UNPARSABLE, (found, kept?: string) => kept ?? (found === '<' ? '&lt;' : ''));
}

function itemOf(item: Paths, feed: Paths, isJson: boolean): Item {
  const guid = item.text('guid.value');
  const isPermalink = item.value('guid.isPermaLink') !== false && /^https?:\/\//i.test(guid ?? '');
  return {
    id: guid ?? item.text('id', 'rdf.about'),
    link:
      item.text('link', 'url', 'external_url') ??
      alternateOf(item) ??
      (isPermalink ? guid : item.text('enclosures.0.url')),
    bases: [feed, item].flatMap((node) => node.text('xml.base') ?? []),
    title: isJson ? plain(item.text('title')) : titleOf(item),
    summary:
      atomText(item, 'summary') ??
      html(item.text('description')) ??
      plain(item.text('summary', 'media.groups.0.description.value')),
    content:
      atomText(item, 'content') ??
      html(item.text('content.encoded', 'content_html')) ??
      plain(item.text('content_text')),
    time: TIMES.map((path) => timeOf(item.text(path))).find(Boolean),
    author:
      item.text('authors.0.name', 'dc.creators.0', 'authors.0.email', 'itunes.author') ??
      feed.text('authors.0.name'),
    categories: ['categories', 'tags', 'dc.subjects']
      .flatMap((path) => item.list(path))
      .flatMap((tag) => (typeof tag.raw === 'string' ? tag.raw : (tag.text('name', 'term') ?? []))),
    image: imageOf(item),
  };
}

/** RSS does not say whether a title is HTML. One such as `Vec<T>` is not. */
function titleOf(node: Paths): Words {
  const text = node.text('title') ?? '';
  return atomText(node, 'title') ?? { text, isHtml: /<\/\w+>|&#?\w+;/.test(text) };
}

function atomText(node: Paths, name: string): Words | undefined {
  const text = node.text(`${name}.value`);
  return text ? { text, isHtml: /html/i.test(node.text(`${name}.type`) ?? '') } : undefined;
}

function html(text: string | undefined): Words | undefined {
  return text ? { text, isHtml: true } : undefined;
}

function plain(text = ''): Words {
  return { text, isHtml: false };
}

function alternateOf(node: Paths): string | undefined {
  const isAlternate = (link: Paths): boolean => (link.text('rel') ?? 'alternate') === 'alternate';
  return node.list('links').find(isAlternate)?.text('href');
}

function imageOf(item: Paths): string | undefined {
  const attached = ['media.contents', 'media.groups.0.contents', 'enclosures', 'links']
    .flatMap((path) => item.list(path))
    .find((file) => file.text('medium', 'type')?.startsWith('image'));
  return (
    item.text('image', 'media.thumbnails.0.url', 'media.groups.0.thumbnails.0.url') ??
    attached?.text('url', 'href') ??
    item.text('banner_image', 'itunes.image')
  );
}

/** A time with no zone is taken as UTC, so that every replica reads it alike. */
function timeOf(given = ''): number | undefined {
  const text = given
    .slice(0, 100)
    .trim()
    .replace(/[A-Z]{3,4}$/, (zone) => ZONES[zone] ?? zone);
  const lacksZone = /(^|[T\s])\d\d?:\d\d(:\d\d(\.\d+)?)?$/.test(text);
  const time = /\d{4}|\d:\d/.test(text) ? Date.parse(lacksZone ? `${text}Z` : text) : NaN;
  return time > 0 ? time : undefined;
}
