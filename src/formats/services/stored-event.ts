import { z } from 'zod';
import { isObject, type JsonObject } from '../../text/json.js';
import { shorten } from '../shorten.js';
import { SHOWN_ITEMS } from './event-card.js';
import { serviceEvent, type ServiceEvent } from './event.js';
import { SEARCHED_CHARACTERS } from './excerpt.js';

const FIELD = 'hookline.event';

/** Any sender can write this shape, and gains only a card that it could have posted anyway. */
const storedEvent = z.object({
  service: z.object({ id: z.string(), name: z.string() }),
  event: serviceEvent,
});
type StoredEvent = z.infer<typeof storedEvent>;

/**
 * What is stored of a large event: the event as it was read from the whole payload, so that its
 * counts stay true, beside the start of the payload for the log and for a hook's template.
 */
export function condensedEvent(
  { id, name }: StoredEvent['service'],
  { excerpt, items, itemCount = items?.length, ...rest }: ServiceEvent,
  payload: unknown,
): JsonObject {
  const event = {
    ...(shorten({ ...rest, items: items?.slice(0, SHOWN_ITEMS) }) as JsonObject),
    itemCount,
    excerpt: excerpt?.slice(0, SEARCHED_CHARACTERS),
  };
  const start = shorten(payload);
  return { ...(isObject(start) && start), [FIELD]: { service: { id, name }, event } };
}

export function storedEventIn(payload: JsonObject): StoredEvent | undefined {
  return FIELD in payload ? storedEvent.safeParse(payload[FIELD]).data : undefined;
}
