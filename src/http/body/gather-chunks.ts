import type { IncomingMessage } from 'node:http';

const MAX_PIECES = 64;

/**
 * What a chunked request sends while it waits, as one buffer. Node would queue each chunk as an
 * object, so that one read of the socket could weigh megabytes. It has no switch for that, so this
 * stands in for the stream's `push`.
 */
export async function gatherChunks(
  incoming: IncomingMessage,
  waiting: Promise<void>,
): Promise<Buffer | undefined> {
  const queued = incoming.read() as Buffer | null;
  let pieces = queued ? [queued] : [];
  const push = incoming.push.bind(incoming);
  incoming.push = (chunk: Buffer | null): boolean => {
    if (chunk === null) return push(null);
    if (pieces.push(chunk) > MAX_PIECES) pieces = [Buffer.concat(pieces)];
    // Makes Node stop reading the socket.
    return false;
  };
  try {
    await waiting;
    return pieces.length > 0 ? Buffer.concat(pieces) : undefined;
  } finally {
    incoming.push = push;
    pieces = [];
    // The stream still awaits the pushes that it missed, and would not ask the socket for more.
    incoming.socket.resume();
  }
}
