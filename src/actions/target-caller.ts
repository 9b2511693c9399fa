import type { AllowList } from '../net/address-guard.js';
import { GuardedClient } from '../net/guarded-client.js';
import { CallTimeout, outboundThrough, type Answer } from '../net/outbound.js';
import { ProxyError, showCallFailure } from '../net/proxy-error.js';
import type { Network } from '../net/routing-agent.js';
import { SECOND } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import { faultyButton, type TargetRequest } from './target-request.js';

/** A target has 60 s to answer. The other 5 s are for connecting to it. */
const TIMEOUT = 65 * SECOND;

/** Why a call has no answer. The target may have acted only if the outcome is `unknown`. */
export interface Unanswered {
  outcome: 'refused' | 'failed' | 'unknown';
  detail: string;
}

export type CallResult = { answer: Answer } | Unanswered;

/** Calls buttons' targets, with no retries, and only at addresses that the address guard allows. */
export class TargetCaller {
  private readonly client: GuardedClient;

  constructor(
    allowed: AllowList,
    private readonly network: Network,
  ) {
    this.client = new GuardedClient(network, { allowed, refusal: faultyButton });
  }

  /** Throws if the URL alone, before any DNS lookup, shows that the target is not allowed. */
  screen(target: URL): void {
    this.client.screen(target);
  }

  call({ method, target, headers, body }: TargetRequest): Promise<CallResult> {
    const signal = this.client.stopped;
    const call = { method, url: target.href, headers, body, timeoutMs: TIMEOUT, signal };
    return this.client.withAgent(target, async (agent) => {
      try {
        this.screen(target);
        return { answer: await outboundThrough(agent, this.network.clock)(call) };
      } catch (error) {
        return explainFailure(error, agent.hasConnected);
      }
    });
  }

  get hasStopped(): boolean {
    return this.client.stopped.aborted;
  }

  /** Aborts the calls in flight, whose outcome is then unknown. */
  stop(): void {
    this.client.stop();
  }
}

function explainFailure(error: unknown, hasConnected: boolean): Unanswered {
  if (error instanceof HooklineError) return { outcome: 'refused', detail: error.message };
  if (!hasConnected || error instanceof ProxyError) {
    const detail = `The target could not be reached (${showCallFailure(error)}).`;
    return { outcome: 'failed', detail };
  }
  return unknownOutcome(
    error instanceof CallTimeout ? 'the target did not answer in time' : 'the connection broke off',
  );
}

export function unknownOutcome(cause: string): Unanswered {
  return {
    outcome: 'unknown',
    detail: `The outcome is unknown: ${cause}. Check before you press again.`,
  };
}
