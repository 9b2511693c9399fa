import { attachmentOf, type Attachment } from '../cards/card.js';
import { WORKFLOWS_SIZE } from '../cards/size.js';
import { withoutHookUrls } from './hook-urls.js';
import { toPayload } from './payload.js';
import { readPost } from './read-post.js';

export interface Conversion {
  /** What a Power Automate Workflows webhook takes. */
  envelope: { type: 'message'; summary: string; attachments: Attachment[] };
  /** One for each thing in the payload that could not be carried over. */
  warnings: string[];
}

/**
 * Draws any payload that a hook takes (an object, text or bytes) as Adaptive Cards. It throws a
 * `HooklineError` for one that a hook would refuse.
 */
export function convert(
  payload: unknown,
  options: { name?: string; charset?: string } = {},
): Conversion {
  const given = toPayload(payload, options.charset);
  const warnings = new Set(given.notes);
  const post = readPost(withoutHookUrls(given.value, given.json));
  const cards = post.draw({ sender: options.name, warn: (warning) => warnings.add(warning) });
  const attachments = cards.map((card) => ({ ...attachmentOf(card), contentUrl: null }));
  const json = JSON.stringify({ type: 'message', summary: post.summary, attachments });
  if (Buffer.byteLength(json) > WORKFLOWS_SIZE.bytes) {
    warnings.add('The result is over the 28 KB that Workflows takes. A hook would split it.');
  }
  return { envelope: JSON.parse(json) as Conversion['envelope'], warnings: [...warnings] };
}
