import type { AlertControls } from '../cards/alert-controls.js';
import { withBudget } from '../cards/budget.js';
import type { Card, Element } from '../cards/card.js';
import { digestCard, digestEntry } from '../cards/digest.js';
import { fitCards } from '../cards/fit.js';
import { withMentionLine } from '../cards/mention-line.js';
import type { Mentioned } from '../cards/mentions.js';
import { plainCard } from '../cards/plain-card.js';
import { cutShort } from '../cards/remarks.js';
import { shrunk, TEAMS_SIZE, WORKFLOWS_SIZE } from '../cards/size.js';
import { CardTemplate } from '../cards/template.js';
import { readDesignedPost, type HookDesign } from '../formats/custom-template.js';
import { parseFormPayload, type Form } from '../formats/form-payload.js';
import { readFeed } from '../formats/feed/read-feed.js';
import { hideBareToken, withoutHookUrls } from '../formats/hook-urls.js';
import { condensedPayload, parseLargePayload } from '../formats/large-payload.js';
import { maskSecrets } from '../formats/mask.js';
import { parsePayload, type Payload } from '../formats/payload.js';
import type { Post } from '../formats/post.js';
import { readWithFiles } from '../formats/posted-files.js';
import type { AlertReport } from '../model/alert.js';
import type { EventHint } from '../model/event-hint.js';
import { labelsOf, type Labels } from '../model/labels.js';
import {
  drawFitted,
  drawPost,
  type Additions,
  type RenderedCards,
  type DrawOptions,
} from './drawing.js';

const SIZES = { teams: TEAMS_SIZE, workflows: WORKFLOWS_SIZE };
export type SizeName = keyof typeof SIZES;

/** A hook's design as JSON, since templates cannot pass between threads. */
export type DesignSource = string | undefined;

export interface StoredPost {
  payload: string;
  design: DesignSource;
  hint?: EventHint;
  /** Of its files' URLs. */
  baseUrl: string;
}

/** What a payload says, without the means to draw it. */
export type PostFacts = Omit<Post, 'draw' | 'group' | 'labels'>;

export interface Body {
  bytes: Uint8Array;
  /** Set where the bytes are the fields of a multipart form. */
  form?: Form;
  /** Set for a sender's body of over 1 MB, which only some formats may have. */
  isLarge?: boolean;
  contentType?: string;
  /** Outranks the one in the content type. */
  charset?: string;
  /** The one in the URL that it came to. */
  token?: string;
  hint?: EventHint;
}

interface Parsed extends PostFacts {
  alert?: AlertReport;
  /** Its key is its group's, which another cluster's group may have too. */
  sharesKey: boolean;
  /** Empty unless they were asked for. */
  labels: Labels;
  json: string;
  notes: string[];
}

interface ParseJob extends Body, Omit<StoredPost, 'payload'> {
  withLabels: boolean;
}

/** With an id that is unique in its digest. */
type EntrySource = StoredPost & { id: string; controls?: AlertControls };

interface EntriesJob extends DrawOptions {
  posts: EntrySource[];
  size: SizeName;
  room: number;
}

interface DigestJob {
  sender: string;
  icon?: string;
  entries: Element[][];
  mentions: Mentioned[];
}

/** The work on senders' data, whose time and memory only they control. Plain data in and out. */
export const jobs = {
  parse(job: ParseJob): Parsed {
    const { design, withLabels } = job;
    const { post, json, notes } = readBody(job);
    const { summary, key, version, threadKey, deliveryId, format } = post;
    const group = post.group?.();
    return {
      summary,
      key,
      version,
      threadKey,
      deliveryId,
      format,
      alert: post.alert && { ...post.alert, group },
      sharesKey: Boolean(group?.members.length) && !designOf(design)?.key,
      labels: labelsOf(withLabels ? (post.labels?.() ?? []) : []),
      json,
      notes,
    };
  },

  labels(stored: StoredPost): Labels {
    return labelsOf(postOf(stored).labels?.() ?? []);
  },

  read(stored: StoredPost): PostFacts {
    const { summary, key, threadKey, outcome, alert } = postOf(stored);
    return { summary, key, threadKey, outcome, alert };
  },

  /** Each card as JSON, which the main thread can take in one at a time, and faster than objects. */
  draw(
    job: StoredPost & DrawOptions & Additions & { size: SizeName; shrinks: number },
  ): Omit<RenderedCards, 'cards'> & { cards: string[] } {
    const drawing = drawFitted(postOf(job), job, shrunk(SIZES[job.size], job.shrinks));
    return { ...drawing, cards: drawing.cards.map((card) => JSON.stringify(card)) };
  },

  /** Ends with the first post that must go alone, which gives undefined, or that fills the room. */
  entries(job: EntriesJob): (Element[] | undefined)[] {
    const entries: (Element[] | undefined)[] = [];
    let { room } = job;
    for (const post of job.posts) {
      const entry = entryOf(post, job);
      entries.push(entry);
      if (!entry || (room -= SIZES[job.size].measure(entry)) < 0) break;
    }
    return entries;
  },

  digest({ sender, icon, entries, mentions }: DigestJob): Card {
    return withMentionLine(digestCard(sender, entries, icon), mentions);
  },

  /** One card in the place of one, so it is cut if it has grown. */
  plain({ card, sender }: { card: Card; sender: string }): Card {
    const plain = withBudget(TEAMS_SIZE.bytes, () => plainCard(card, sender));
    const [first = plain, ...rest] = fitCards([plain], TEAMS_SIZE);
    return (rest.length > 0 && cutShort([first])[0]) || first;
  },

  feed: readFeed,

  mask(payload: string): unknown {
    return maskSecrets(withoutHookUrls(JSON.parse(payload), payload));
  },
};

export type JobName = keyof typeof jobs;
export type JobInput<Name extends JobName> = Parameters<(typeof jobs)[Name]>[0];
export type JobOutput<Name extends JobName> = ReturnType<(typeof jobs)[Name]>;

export function sourceOf({ template, key, summary }: HookDesign): string {
  return JSON.stringify({ template: template?.source, key: key?.source, summary: summary?.source });
}

/** As many as hookline.yaml has. */
const designs = new Map<string, HookDesign>();

function designOf(source: DesignSource): HookDesign | undefined {
  if (source === undefined) return undefined;
  if (!designs.has(source)) {
    const parts = Object.entries(JSON.parse(source) as Record<keyof HookDesign, unknown>);
    const templates = parts.map(([name, part]) => [name, new CardTemplate(part)] as const);
    designs.set(source, Object.fromEntries(templates));
  }
  return designs.get(source);
}

/** The post that the whole body makes, and the JSON to store for it. */
function readBody(job: ParseJob): { post: Post; json: string; notes: string[] } {
  const payload = payloadOf(job);
  const json = job.token ? hideBareToken(payload.json, job.token) : payload.json;
  const value: unknown = json === payload.json ? payload.value : JSON.parse(json);
  const read = (): Post => readValue(withoutHookUrls(value, json), job);
  return job.isLarge
    ? condensedPayload(read, job.bytes.length)
    : { post: read(), json, notes: payload.notes };
}

function payloadOf({ bytes, form, isLarge, contentType, charset }: Body): Payload {
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (form) return parseFormPayload(body, form, charset);
  return isLarge ? parseLargePayload(body, charset) : parsePayload(body, contentType, charset);
}

function postOf(stored: StoredPost): Post {
  return readValue(withoutHookUrls(JSON.parse(stored.payload), stored.payload), stored);
}

function readValue(value: unknown, { design, hint, baseUrl }: Omit<StoredPost, 'payload'>): Post {
  return readWithFiles(value, baseUrl, (payload) =>
    readDesignedPost(payload, designOf(design), hint),
  );
}

function entryOf(stored: EntrySource, job: EntriesJob): Element[] | undefined {
  const post = postOf(stored);
  const unnamed = { sender: undefined, buttonSeed: job.buttonSeed };
  const { cards, callbacks } = drawPost(post, unnamed, SIZES[job.size].bytes);
  const [card, other] = cards;
  if (!card || other || callbacks.size > 0) return undefined;
  const { id, controls } = stored;
  return digestEntry({ id, controls, summary: post.summary, sender: job.sender, card });
}
