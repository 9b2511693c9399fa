import { httpPostButton } from '../actions/button.js';
import type { Card } from '../cards/card.js';
import { designOf, type Config } from '../config/config-schema.js';
import { messageOf } from '../errors.js';
import { readDesignedPost } from '../formats/custom-template.js';
import type { Callback } from '../formats/message-card/callback.js';
import type { Canvas, Post } from '../formats/post.js';
import type { Hook } from '../store/hooks.js';
import type { MessageKind } from '../store/outbox.js';
import { Undeliverable } from './verdict.js';

export interface Drawing {
  cards: Card[];
  /** By the id on each button. */
  callbacks: Map<string, Callback>;
  warnings: string[];
}

export function readStored(
  { kind, payload }: { kind: MessageKind; payload: string },
  hook: Hook | undefined,
  config: Config,
): Post {
  return orUndeliverable(() =>
    readDesignedPost(
      JSON.parse(payload),
      hook && kind === 'post' ? designOf(config, hook) : undefined,
    ),
  );
}

/** Draws a post for its hook. `actionId` names the card's buttons by their number. */
export function drawPost(
  post: Post,
  hook: Hook | undefined,
  actionId: (index: number) => string,
): Drawing {
  const callbacks = new Map<string, Callback>();
  const warnings = new Set<string>();
  const wire: Canvas['wire'] = (callback) => {
    const id = actionId(callbacks.size);
    callbacks.set(id, callback);
    return httpPostButton(callback.title, id, callback.inputs.length > 0);
  };
  const canvas: Canvas = {
    sender: hook?.name,
    warn: (warning) => warnings.add(warning),
    wire: hook?.viaWorkflow ? undefined : wire,
  };
  return { cards: orUndeliverable(() => post.draw(canvas)), callbacks, warnings: [...warnings] };
}

/** Drawing is pure, so trying again would only block the lane. */
export function orUndeliverable<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new Undeliverable(`The payload could not be drawn: ${messageOf(error)}`, {
      cause: error,
    });
  }
}
