import { HooklineError } from '../errors.js';
import { adaptiveCard } from './adaptive-card.js';
import { envelope } from './envelope.js';
import { Fields } from './fields.js';
import { messageCard } from './message-card/index.js';
import type { Format, Post } from './post.js';

/** In the order in which they are tried. */
const FORMATS: Format[] = [adaptiveCard, envelope, messageCard];

/** The connectors' own words: some senders look for them. */
const NOTHING_TO_SHOW = 'Summary or Text is required.';

export function readPost(payload: unknown): Post {
  const fields = new Fields(payload);
  const post = FORMATS.find((format) => format.matches(fields))?.read(fields);
  if (!post) throw new HooklineError('bad-request', NOTHING_TO_SHOW);
  return post;
}
