import { setMaxListeners } from 'node:events';
import { objectionTo } from './address-guard.js';
import type { Guard } from './guarded-lookup.js';
import { RoutingAgent, type Network } from './routing-agent.js';

/** The HTTP client for URLs that outsiders choose. It connects only where the address guard allows. */
export class GuardedClient {
  private readonly shutdown = new AbortController();
  /** Aborts on `stop`. Callers pass it to their requests. */
  readonly stopped: AbortSignal = this.shutdown.signal;

  constructor(
    private readonly network: Network,
    private readonly policy: Omit<Guard, 'target'>,
  ) {
    // Every request in flight adds a listener.
    setMaxListeners(0, this.stopped);
  }

  /** Throws for a target that is refused whatever its name resolves to. */
  screen(target: URL): void {
    const objection = objectionTo(target, this.policy.allowed);
    if (objection) throw this.policy.refusal(objection);
  }

  /** Gives `use` an agent for this target alone, and closes its connections when `use` has ended. */
  withAgent<Result>(target: URL, use: (agent: RoutingAgent) => Promise<Result>): Promise<Result> {
    const agent = new RoutingAgent(this.network, { ...this.policy, target });
    return use(agent).finally(() => agent.destroy());
  }

  stop(): void {
    this.shutdown.abort();
  }
}
