import type { Hook } from '../../model/hook.js';
import { directAddressOf } from '../../model/lane.js';
import type { HookStore } from '../../store/hooks/hooks.js';
import type { HeldLane } from '../worker.js';
import type { Destination } from './destination.js';
import { Destinations } from './destinations.js';

/**
 * A notice belongs to no hook, but only a hook knows its flow's address and its maker. So for a
 * notice, this finds the hook from the lane.
 */
export class NoticeDestinations extends Destinations {
  private readonly hooks: HookStore;

  constructor(options: ConstructorParameters<typeof Destinations>[0]) {
    super(options);
    this.hooks = options.store.hooks;
  }

  override async of(held: HeldLane, hook: Hook | undefined, urgent: boolean): Promise<Destination> {
    return super.of(held, hook ?? (await this.hookOf(held.lane)), urgent);
  }

  private async hookOf(lane: string): Promise<Hook | undefined> {
    const address = directAddressOf(lane);
    // A flow's lane has its hook's id.
    if (!address) return this.hooks.get(lane);
    const hooks = await this.hooks.list({ conversationIds: [address.memberOf], removed: 'all' });
    return hooks.find(({ creatorId }) => creatorId?.toLowerCase() === address.person);
  }
}
