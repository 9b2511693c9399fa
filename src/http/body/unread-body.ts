import type { ServerResponse } from 'node:http';
import { finished } from 'node:stream';
import { BODY_TIMEOUT } from './read-body.js';

/**
 * Answers a request whose body is still arriving, and throws the rest of the body away. Closing a
 * socket with bytes unread resets it, and a sender that is still writing would miss the answer;
 * so the answer is sent at once, and ended only after the body.
 */
export function answerEarly(outgoing: ServerResponse, content: Buffer): void {
  const incoming = outgoing.req;
  if (content.length > 0) outgoing.write(content);
  else outgoing.flushHeaders();
  const timer = setTimeout(() => incoming.destroy(), BODY_TIMEOUT);
  finished(incoming.resume(), () => {
    clearTimeout(timer);
    outgoing.end();
  });
}
