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
  post: Post;
  cards: Card[];
  /** By the id on each button. */
  callbacks: Map<string, Callback>;
  warnings: string[];
}

/** Draws a stored payload for its hook. `actionId` names the card's buttons by their number. */
export function drawPayload(
  { kind, payload }: { kind: MessageKind; payload: string },
  hook: Hook | undefined,
  config: Config,
  actionId: (index: number) => string,
): Drawing {
  const callbacks = new Map<string, Callback>();
  const warnings = new Set<string>();
  const wire: Canvas['wire'] = (callback) => {
    const id = actionId(callbacks.size);
    callbacks.set(id, callback);
    return httpPostButton(callback.title, id, callback.inputs.length > 0);
  };
  try {
    const post = readDesignedPost(
      JSON.parse(payload),
      hook && kind === 'post' ? designOf(config, hook) : undefined,
    );
    const cards = post.draw({
      sender: hook?.name,
      warn: (warning) => warnings.add(warning),
      wire: hook?.viaWorkflow ? undefined : wire,
    });
    return { post, cards, callbacks, warnings: [...warnings] };
  } catch (error) {
    throw new Undeliverable(`The payload could not be drawn: ${messageOf(error)}`, {
      cause: error,
    });
  }
}
