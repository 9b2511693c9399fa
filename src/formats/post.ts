import type { Card } from '../cards/card.js';
import type { Warn } from '../cards/markup/blocks.js';
import type { Fields } from './fields.js';

/** What drawing a post needs to know about where it goes. */
export interface Canvas {
  /** The hook's name. */
  sender?: string;
  warn: Warn;
}

/**
 * What a payload says. Reading one is cheap and is done while the sender waits; drawing it is
 * left for delivery.
 */
export interface Post {
  summary: string;
  /** One card, or several to be shown in order. */
  draw(canvas: Canvas): Card[];
}

export interface Format {
  name: string;
  matches(payload: Fields): boolean;
  /** Undefined when the payload has nothing to show. */
  read(payload: Fields): Post | undefined;
}
