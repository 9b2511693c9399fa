import assert from 'node:assert/strict';
import { cardMessage } from '../../src/cards/card.js';
import { digestCard, digestEntry } from '../../src/cards/digest.js';
import { fitCards, MAX_PARTS } from '../../src/cards/fit.js';
import { shrunk, TEAMS_SIZE, WORKFLOWS_SIZE, type SizeLimit } from '../../src/cards/size.js';
import { maskSecrets } from '../../src/formats/mask.js';
import { parsePayload } from '../../src/formats/payload.js';
import type { Canvas, Post } from '../../src/formats/post.js';
import { readPost } from '../../src/formats/read-post.js';
import { HooklineError } from '../../src/runtime/errors.js';

export const LIMITS: SizeLimit[] = [TEAMS_SIZE, WORKFLOWS_SIZE].flatMap((limit) =>
  [0, 1, 2, 3].map((times) => shrunk(limit, times)),
);

export function canvasFor(limit: SizeLimit): Canvas {
  return {
    sender: 'Builds',
    warn: () => undefined,
    wire: ({ title }) => ({ type: 'Action.Execute', title }),
    maxBytes: MAX_PARTS * limit.bytes,
  };
}

/** Reads, draws, fits and packs a body. Only reading may refuse it; all else throws. */
export function checkWholePath(body: string, limit: SizeLimit): 'drawn' | 'refused' {
  const post = readOrRefuse(body);
  if (!post) return 'refused';
  const { summary } = post;
  const cards = post.draw(canvasFor(limit));
  const parts = fitCards(cards, limit);
  assert.ok(parts.length >= 1 && parts.length <= MAX_PARTS, 'The number of cards is wrong.');
  for (const part of parts)
    assert.ok(limit.measure(cardMessage(part, summary)) <= limit.bytes, 'A card is too large.');

  const entry = cards[0] && digestEntry({ id: 'e0', summary, card: cards[0] });
  if (entry) {
    // The planner packs entries by their size, and keeps this much free for the rest.
    const digest = cardMessage(digestCard('Builds', [entry]), summary);
    assert.ok(limit.measure(digest) <= limit.measure(entry) + 3000, 'A digest is too large.');
  }
  return 'drawn';
}

function readOrRefuse(body: string): Post | undefined {
  try {
    const { value } = parsePayload(Buffer.from(body));
    JSON.stringify(maskSecrets(value));
    return readPost(value);
  } catch (error) {
    if (error instanceof HooklineError) return undefined;
    throw error;
  }
}
