import { z } from 'zod';
import { isCard, type Card } from '../cards/card.js';
import { actionSets } from '../cards/elements.js';
import { openFactCard } from '../formats/fact-card.js';
import { Fields, isBlank } from '../formats/fields.js';
import { messageCard } from '../formats/message-card/index.js';
import type { Format } from '../formats/post.js';
import { isObject, type JsonObject } from '../text/json.js';
import { parseJsonExactly } from '../text/lenient-json.js';
import type { Reply } from './context.js';
import type { HttpCommand } from './http-command-options.js';

/** Where ORDS, OData and their like keep their rows. */
const LIST_PROPERTIES = ['items', 'value', 'data', 'results'];

const absent = <Value>(schema: z.ZodType<Value>): z.ZodType<Value | undefined> =>
  schema.optional().catch(undefined);
const message = z.object({
  type: z
    .string()
    .regex(/^message$/i)
    .transform(() => 'message' as const),
  text: absent(z.string()),
  textFormat: absent(z.string()),
  summary: absent(z.string()),
  attachments: absent(z.array(z.looseObject({ contentType: z.string() }))),
  attachmentLayout: absent(z.string()),
  entities: absent(z.array(z.unknown())),
});

/** What to say for a back end's answer. */
export function repliesOf(answer: string, command: HttpCommand): Reply[] {
  const parsed = parseJsonExactly(answer);
  const data = typeof parsed === 'object' || typeof parsed === 'string' ? parsed : answer.trim();
  const replies = isBlank(data) ? [] : (readyMade(data) ?? show(pick(data, command), command));
  return replies.length > 0 ? replies : [command.fallback];
}

/** Text, a card or a message is already a reply. */
function readyMade(data: unknown): Reply[] | undefined {
  if (typeof data === 'string' || isCard(data)) return [data];
  if (new Fields(data).type === 'messagecard') return drawAs(messageCard, data);
  const parsed = message.safeParse(data).data;
  if (!parsed) return undefined;
  return parsed.text?.trim() || parsed.attachments?.length ? [parsed] : [];
}

function pick(data: unknown, { reply, replyProperty }: HttpCommand): unknown[] {
  const rows = isObject(data) && LIST_PROPERTIES.map((name) => data[name]).find(Array.isArray);
  const entries = (Array.isArray(data) ? data : rows || [data]).filter((entry) => !isBlank(entry));
  if (reply !== 'property') return reply === 'first' ? entries.slice(0, 1) : entries;
  // n8n wraps its answer in a list.
  const value = [data, entries[0]]
    .map((source) => propertyOf(source, replyProperty))
    .find((found) => !isBlank(found));
  return [value].flat().filter((entry) => !isBlank(entry));
}

function propertyOf(source: unknown, path: string): unknown {
  const step = (value: unknown, name: string): unknown =>
    isObject(value) && Object.hasOwn(value, name) ? value[name] : undefined;
  return step(source, path) ?? path.split('.').reduce(step, source);
}

function show(entries: unknown[], { template, replyProperty }: HttpCommand): Reply[] {
  const [first] = entries;
  if (first === undefined) return [];
  if (template) {
    const dataOf = (entry: unknown): JsonObject =>
      isObject(entry) ? entry : { value: entry, [replyProperty]: entry };
    return [stack(entries.map((entry) => template.card(dataOf(entry))))];
  }
  if (entries.every((entry) => typeof entry !== 'object')) return [entries.join('\n')];
  const made = entries.map(readyMade);
  if (made.every((replies) => replies !== undefined)) return made.flat();
  return drawAs(
    openFactCard,
    entries.length === 1 && isObject(first) ? first : { results: entries },
  );
}

function drawAs(format: Format, data: unknown): Card[] {
  return format.read(new Fields(data))?.draw({ warn: () => undefined }) ?? [];
}

/** One card for all entries: a message for each would soon meet Teams' rate limit. */
function stack(cards: Card[]): Card {
  const [first] = cards;
  if (first && cards.length === 1) return first;
  const body = cards.map(({ body = [], actions = [] }, index) => ({
    type: 'Container',
    ...(index > 0 && { separator: true, spacing: 'Medium' }),
    items: [...body, ...actionSets(actions)],
  }));
  return { ...first, type: 'AdaptiveCard', body, actions: undefined };
}
