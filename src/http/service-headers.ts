import type { EventHint } from '../model/event-hint.js';
import { headerOf, type Request } from './exchange.js';

const MAX_EVENT_LENGTH = 100;
const EVENT_HEADERS = Object.entries({ github: 'x-github-event', gitlab: 'x-gitlab-event' });
/**
 * Each stays the same when its service delivers an event again. GitLab sends `Idempotency-Key`, which
 * every hook honours. Its `X-Gitlab-Event-UUID` will not do: distinct events may share one.
 */
const DELIVERY_HEADERS = ['x-github-delivery', 'x-atlassian-webhook-identifier'];

export function eventHintOf(request: Pick<Request, 'headers'>): EventHint | undefined {
  for (const [service, header] of EVENT_HEADERS) {
    const event = headerOf(request, header)?.slice(0, MAX_EVENT_LENGTH);
    if (event) return { service, event };
  }
  return undefined;
}

export function deliveryIdOf(request: Pick<Request, 'headers'>): string | undefined {
  return DELIVERY_HEADERS.map((header) => headerOf(request, header)).find(Boolean);
}
