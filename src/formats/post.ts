import { isCutShort, untilFull, withBudget } from '../cards/budget.js';
import type { Card, Element } from '../cards/card.js';
import { MAX_PARTS } from '../cards/fit.js';
import type { Warn } from '../cards/markup/blocks.js';
import { cutShort } from '../cards/remarks.js';
import { TEAMS_SIZE } from '../cards/size.js';
import type { AlertGroup, AlertState } from '../model/alert.js';
import type { Callback } from '../model/button.js';
import type { EventHint } from '../model/event-hint.js';
import type { LabelEntries } from '../model/labels.js';
import type { Fields } from './fields.js';
import type { Traits } from './traits.js';

/** The connectors' own words: some senders look for them. */
export const NOTHING_TO_SHOW = 'Summary or Text is required.';

/** A budget counts a byte for each character. Teams, which shows the most, counts two. */
const MOST_CHARACTERS = (MAX_PARTS * TEAMS_SIZE.bytes) / 2;

/** What drawing a post needs to know about where it goes. */
export interface Canvas {
  /** The hook's name. */
  sender?: string;
  /** The address of the picture beside it. */
  icon?: string;
  warn: Warn;
  /** Makes the button for an HttpPOST. Absent where no bot would hear the click. */
  wire?: (callback: Callback) => Element;
  /** A question has been answered or has timed out, so it gets no buttons. */
  isClosed?: boolean;
  /**
   * How much can be shown: `MAX_PARTS` times the destination's limit. Drawing stops soon after
   * that much, and the last card then says that it was cut short.
   */
  maxBytes?: number;
}

/**
 * What a payload says. Reading one is cheap and is done while the sender waits; drawing it is
 * left for delivery.
 */
export interface Post {
  /** Its key in `FORMATS`; absent for a list. */
  format?: string;
  summary: string;
  /** Posts with the same key share one card. */
  key?: string;
  /** Higher is later, among the posts with its key. One that is lower than the last is not shown. */
  version?: number;
  /** It is a comment under the card that has this key. */
  threadKey?: string;
  /** What to say in its card's thread, if it is an edit. */
  outcome?: string;
  /** A repeat of it is not posted. */
  deliveryId?: string;
  alert?: AlertState;
  /** For an alert that is a group of several. Asked only at intake. */
  group?: () => AlertGroup;
  /** What its format knows of it, from which `readPost` makes `labels`. */
  traits?: () => Traits;
  /** For routes. Asked only where a hook has some. */
  labels?: () => LabelEntries;
  /**
   * Gives a payload of bounded size that draws as this post, to be stored in place of one of over
   * 1 MB. A format without it is refused at that size.
   */
  condense?: () => unknown;
  /** For a condensed post: the sentence that tells readers what is missing from its payload. */
  leftOut?: string;
  /** One card, or several to be shown in order. */
  draw(canvas: Canvas): Card[];
}

export interface Format {
  name: string;
  matches(payload: Fields, hint?: EventHint): boolean;
  /** Undefined when the payload has nothing to show. */
  read(payload: Fields, hint?: EventHint): Post | undefined;
}

/** Several posts as one, shown in order. The first speaks for all. */
export function joinPosts(posts: Post[]): Post | undefined {
  const [first] = posts;
  if (posts.length < 2 || !first) return first;
  return {
    summary: first.summary,
    traits: first.traits,
    draw: (canvas) => untilFull(posts, (post) => post.draw(canvas)).flat(),
  };
}

/** Draws no more than the canvas can show, and says so at the end if that left anything out. */
export function drawWithin({ maxBytes }: Canvas, draw: () => Card[]): Card[] {
  return withBudget(maxBytes && Math.min(maxBytes, MOST_CHARACTERS), () => {
    const cards = draw();
    return isCutShort() ? cutShort(cards) : cards;
  });
}
