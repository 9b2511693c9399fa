import { leastSize } from './size.js';

/** Markup that shows something gives more than this for each token; the rest is only cost. */
const BYTES_PER_TOKEN = 8;
/** Less than anything that shows. Items that show nothing take time too. */
export const BYTES_PER_ITEM = 16;

export type TokenKind = 'block' | 'inline';

interface Budget {
  maxBytes: number;
  tokens: Record<TokenKind, number>;
  lookAheads: number;
  isCut: boolean;
}

// Drawing is synchronous, so the budget can be scoped to a call. Every list and parser under that
// call then has it, those reached through a template too.
let current: Budget | undefined;

/** Runs `draw` so that it stops making what `maxBytes` of cards could not show. */
export function withBudget<Result>(maxBytes: number | undefined, draw: () => Result): Result {
  const outer = current;
  current =
    maxBytes === undefined
      ? undefined
      : { maxBytes, tokens: { block: 0, inline: 0 }, lookAheads: 0, isCut: false };
  try {
    return draw();
  } finally {
    current = outer;
  }
}

/** Whether the budget has made anything be left out so far. */
export function isCutShort(): boolean {
  return current?.isCut ?? false;
}

/** Asked before adding to something of this size. On true, the caller leaves the rest out. */
export function stopsAt(bytes: number): boolean {
  if (!current || bytes <= current.maxBytes) return false;
  current.isCut = true;
  return true;
}

/** Counts a token of markup, and gives the room that all of its kind so far are taken to need. */
export function countToken(kind: TokenKind): number {
  return current ? ++current.tokens[kind] * BYTES_PER_TOKEN : 0;
}

/** Counts a step that a parser takes only to see what follows. */
export function countLookAhead(): void {
  if (current) current.lookAheads++;
}

export function mayLookAhead(): boolean {
  return !current || current.lookAheads <= current.maxBytes;
}

/**
 * Maps items until their results alone fill the budget. Each list is weighed by itself, so that
 * what is drawn late and shown early, as buttons are, is never crowded out.
 */
export function untilFull<Item, Result>(
  items: readonly Item[],
  draw: (item: Item, index: number) => Result,
  sizeOf: (result: Result, enough: number) => number = leastSize,
): Result[] {
  if (!current) return items.map(draw);
  const { maxBytes } = current;
  const results: Result[] = [];
  let bytes = 0;
  for (const [index, item] of items.entries()) {
    if (stopsAt(bytes)) break;
    const result = draw(item, index);
    results.push(result);
    // Most lists have one item, and the last never needs weighing.
    if (index < items.length - 1) bytes += Math.max(BYTES_PER_ITEM, sizeOf(result, maxBytes));
  }
  return results;
}

/** As many items as could ever be shown, for a list that is not drawn one item at a time. */
export function shown<Item>(
  items: readonly Item[],
  sizeOf: (item: Item, enough: number) => number = () => 0,
): Item[] {
  return untilFull(items, (item) => item, sizeOf);
}
