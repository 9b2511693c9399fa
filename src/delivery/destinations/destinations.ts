import type { Hook } from '../../model/hook.js';
import { directAddressOf } from '../../model/lane.js';
import type { Outbound } from '../../net/outbound.js';
import type { Connector } from '../../teams/connector.js';
import type { Core } from '../core.js';
import { RateLimited, type Pacer } from '../pacing/pacer.js';
import { teamsBudgets, type Budget } from '../pacing/rates.js';
import type { HeldLane } from '../worker.js';
import { botDestination } from './bot-destination.js';
import type { Destination } from './destination.js';
import { Members } from './members.js';
import { MentionNames } from './mention-names.js';
import { PersonalChats, withChatRefusals } from './personal-chats.js';
import { workflowDestination } from './workflow-destination.js';

interface DestinationsOptions extends Core {
  connector: Connector;
  outbound: Outbound;
  pacer: Pacer;
}

/** Resolves a lane to its destination: a channel or chat, a personal chat, or a Workflows flow. */
export class Destinations {
  private readonly names: MentionNames;
  private readonly chats: PersonalChats;

  constructor(private readonly options: DestinationsOptions) {
    const { store, clock } = options;
    const members = new Members(clock);
    this.names = new MentionNames(members, clock);
    this.chats = new PersonalChats(store.directory, members, clock);
  }

  async of(held: HeldLane, sender: Hook | undefined, urgent: boolean): Promise<Destination> {
    const hook = sender ?? (await this.hookBehind(held.lane));
    const { store, connector, outbound, pacer } = this.options;
    const pace = <Result>(budgets: Budget[], send: () => Promise<Result>): Promise<Result> =>
      // Checked after the wait, because by then another replica may have taken over the lane.
      pacer.pace(budgets, urgent, () =>
        held.isHeld() ? send() : Promise.reject(new RateLimited(0)),
      );

    const paced = connector.paced((cost, send) => pace(teamsBudgets(cost), send));

    const address = directAddressOf(held.lane);
    if (address) {
      const chat = await this.chats.open(paced, address, hook);
      return withChatRefusals(botDestination(paced, chat, this.names), address.person);
    }

    const url = hook?.viaWorkflow ? await store.hooks.secretOf(hook.id, 'workflow_url') : undefined;
    if (url) return workflowDestination(url, outbound, pace);

    const place = await store.directory.place(held.lane);
    if (!place || place.goneReason)
      throw new Error(place?.goneReason ?? 'The bot has never met this channel.');
    return botDestination(paced, place, this.names);
  }

  /** A notice has no hook, so this finds the hook whose flow URL or creator the lane needs. */
  private async hookBehind(lane: string): Promise<Hook | undefined> {
    const { hooks } = this.options.store;
    const address = directAddressOf(lane);
    // A flow's lane has its hook's id.
    if (!address) return hooks.get(lane);
    const there = await hooks.list({ conversationIds: [address.memberOf], removed: 'all' });
    return there.find(({ creatorId }) => creatorId?.toLowerCase() === address.person);
  }
}
