import type { Destination } from '../../http/api/route-views.js';
import type { ChannelView, HookView, Page } from '../../http/api/views.js';
import { useApi } from './api.js';
import { placeOf } from './hook-list.js';

export interface Places {
  /** The channels that this person may send to. */
  ids: string[];
  problem: string | undefined;
  channelName: (id: string) => string;
  nameOf: (destination: Destination) => string;
}

/** Names for where a hook's posts go. Listing channels asks Teams, so it waits until it `isNeeded`. */
export function usePlaces(hook: HookView, isNeeded: boolean): Places {
  const { data, problem } = useApi<Page<ChannelView>>(isNeeded ? '/channels' : undefined);
  const channels = data?.items ?? [];

  function channelName(id: string): string {
    if (id === hook.channelId)
      return hook.channelName ?? (hook.teamId === id ? 'This chat' : 'This channel');
    const channel = channels.find((each) => each.id === id);
    if (!channel) return data ? 'A channel that you do not manage' : 'Another channel';
    const teamName = channel.teamId === hook.teamId ? null : channel.teamName;
    return placeOf({ teamName, channelName: channel.name });
  }

  return {
    ids: channels.filter(({ goneReason }) => !goneReason).map(({ id }) => id),
    problem,
    channelName,
    nameOf: ({ channelId, person }) =>
      person ? `${person} (personal chat)` : channelId ? channelName(channelId) : 'The flow',
  };
}
