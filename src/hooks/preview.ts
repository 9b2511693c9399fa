import type { Card } from '../cards/card.js';
import { fitCards } from '../cards/fit.js';
import { TEAMS_SIZE, WORKFLOWS_SIZE } from '../cards/size.js';
import { designOf, type Config } from '../config/config-schema.js';
import { readDesignedPost } from '../formats/custom-template.js';
import type { Canvas } from '../formats/post.js';
import type { Hook } from '../store/hooks.js';

export interface Preview {
  summary: string;
  cards: Card[];
  warnings: string[];
}

/** The cards that a payload becomes, with buttons that call nothing. */
export function preview(payload: unknown, config: Config, hook?: Hook): Preview {
  const warnings = new Set<string>();
  const post = readDesignedPost(payload, hook && designOf(config, hook));
  const canvas: Canvas = {
    sender: hook?.name,
    warn: (warning) => warnings.add(warning),
    wire: hook?.viaWorkflow ? undefined : ({ title }) => ({ type: 'Action.Execute', title }),
  };
  const drawn = post.draw(canvas);
  const cards = fitCards(drawn, hook?.viaWorkflow ? WORKFLOWS_SIZE : TEAMS_SIZE);
  if (cards.length > drawn.length)
    warnings.add(`It is too large for one message, and takes ${cards.length}.`);
  return { summary: post.summary, cards, warnings: [...warnings] };
}
