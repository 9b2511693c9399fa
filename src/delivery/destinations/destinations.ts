import type { Hook } from '../../model/hook.js';
import type { Outbound } from '../../net/outbound.js';
import type { Store } from '../../store/store.js';
import type { Connector } from '../../teams/connector.js';
import { RateLimited, type Pacer } from '../pacing/pacer.js';
import { teamsBudgets, type Budget } from '../pacing/rates.js';
import type { HeldLane } from '../worker.js';
import { botDestination } from './bot-destination.js';
import type { Destination } from './destination.js';
import { workflowDestination } from './workflow-destination.js';

interface DestinationsOptions {
  store: Store;
  connector: Connector;
  outbound: Outbound;
  pacer: Pacer;
}

/** Finds out where a lane leads. */
export class Destinations {
  constructor(private readonly options: DestinationsOptions) {}

  async of(held: HeldLane, hook: Hook | undefined, urgent: boolean): Promise<Destination> {
    const { store, connector, outbound, pacer } = this.options;
    const pace = <Result>(budgets: Budget[], send: () => Promise<Result>): Promise<Result> =>
      // Asked after the wait: by then the lane may have passed to another replica.
      pacer.pace(budgets, urgent, () =>
        held.isHeld() ? send() : Promise.reject(new RateLimited(0)),
      );

    const url = hook?.viaWorkflow ? await store.hooks.secretOf(hook.id, 'workflow_url') : undefined;
    if (url) return workflowDestination(url, outbound, pace);

    const place = await store.directory.place(held.lane);
    if (!place || place.goneReason)
      throw new Error(place?.goneReason ?? 'The bot has never met this channel.');
    return botDestination(
      connector.paced((cost, send) => pace(teamsBudgets(cost), send)),
      place,
    );
  }
}
