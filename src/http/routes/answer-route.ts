import type { AnswerWaiters } from '../../actions/answer-waiters.js';
import type { Intake } from '../../hooks/intake.js';
import type { SenderProof } from '../../hooks/sender-proof.js';
import { SECOND } from '../../runtime/clock.js';
import { HooklineError } from '../../runtime/errors.js';
import { headerOf } from '../exchange.js';
import type { Host } from '../host.js';

const MAX_WAIT_SECONDS = 60;

export function mountAnswerRoute(
  host: Host,
  intake: Intake,
  proof: SenderProof,
  waiters: AnswerWaiters,
): void {
  host.route('get', '/hook/:token/answers/:requestId', async (request) => {
    const { params, query, incoming } = request;
    const { token = '', requestId = '' } = params;
    const left = new AbortController();
    const leave = (): void => left.abort();
    incoming.socket.once('close', leave);
    try {
      const hook = await intake.hookFor(token);
      await proof.checkApplication(hook, { header: (name) => headerOf(request, name), query });
      // A script that cuts the id out of the headers often keeps the line's end.
      const postId = requestId.trim().toLowerCase();
      const items = await waiters.wait(hook, postId, waitOf(query), left.signal);
      // The URL may have been rotated meanwhile.
      await intake.hookFor(token);
      return { status: 200, headers: { 'cache-control': 'no-store' }, body: { items } };
    } finally {
      incoming.socket.off('close', leave);
    }
  });
}

function waitOf(query: URLSearchParams): number {
  const seconds = Number(query.get('wait') ?? 0);
  if (seconds >= 0) return Math.min(seconds, MAX_WAIT_SECONDS) * SECOND;
  throw new HooklineError('bad-request', '?wait= takes a number of seconds, such as 60.');
}
