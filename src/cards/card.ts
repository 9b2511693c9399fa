import { isObject, listOf, type JsonObject } from '../text/json.js';

export const ADAPTIVE_CARD = 'application/vnd.microsoft.card.adaptive';

/** An element or an action of an Adaptive Card. */
export interface Element extends JsonObject {
  type: string;
}

export interface Card extends JsonObject {
  type: 'AdaptiveCard';
  body?: Element[];
  actions?: Element[];
}

export interface Attachment {
  contentType: string;
  content?: unknown;
  contentUrl?: string | null;
}

/** What a bot says: the content of a `message` activity. */
export interface Message {
  type: 'message';
  text?: string;
  textFormat?: string;
  /** The notification preview. Without it Teams shows only "Card". */
  summary?: string;
  attachments?: Attachment[];
  attachmentLayout?: string;
  entities?: unknown[];
}

export function isCard(value: unknown): value is Card {
  return isObject(value) && value.type === 'AdaptiveCard';
}

export function isElement(value: unknown): value is Element {
  return isObject(value) && typeof value.type === 'string';
}

/** The card with these elements at the end of its body. */
export function withAppended(card: Card, elements: Element[]): Card {
  return { ...card, body: [...(listOf(card.body) as Element[]), ...elements] };
}

export function attachmentOf(card: Card): Attachment {
  return { contentType: ADAPTIVE_CARD, content: card };
}

/** No `text` beside the card: Teams would split the message in two and return the id of neither. */
export function cardMessage(card: Card, summary: string): Message {
  return { type: 'message', summary, attachments: [attachmentOf(card)] };
}

/** Text that Teams shows as it is, with no Markdown or HTML read into it. */
export function textMessage(text: string): Message {
  return { type: 'message', text, textFormat: 'plain' };
}
