import type { Queue } from '../../store/queue/queue.js';
import type { Schedule } from '../send-context.js';

/** No digest could hold a payload larger than this, so looking ahead does not load it. */
const LARGEST_PACKED_PAYLOAD = 32 * 1024;

/** Returns the `seq` of each candidate for the next digest, stopping before the first large payload. */
export async function upcoming(
  queue: Queue,
  { heads, takesTurns }: Schedule,
  limit: number,
): Promise<number[]> {
  const found: { seq: number; bytes: number }[] = [];
  for (const head of heads.slice(0, limit)) {
    // A quiet hook's digest is not topped up from a flooding hook, which would bury the quiet posts.
    if (takesTurns && found.length > 0 && found.length + head.backlog > limit) break;
    found.push(...(await queue.postsFrom(head, limit)));
  }
  if (!takesTurns) found.sort((a, b) => a.seq - b.seq);
  const large = found.findIndex(({ bytes }) => bytes > LARGEST_PACKED_PAYLOAD);
  return found.slice(0, large === -1 ? limit : Math.min(large, limit)).map(({ seq }) => seq);
}
