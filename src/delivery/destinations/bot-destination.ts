import { TEAMS_SIZE } from '../../cards/size.js';
import type { Place } from '../../model/place.js';
import { explainRefusalIn } from '../../teams/channel-refusal.js';
import type { Connector } from '../../teams/connector.js';
import { isDeletion } from '../../teams/refusal.js';
import { channelBudget } from '../pacing/rates.js';
import { ActivityDeleted, type Destination } from './destination.js';
import type { MentionNames } from './mention-names.js';

/** Posts to a channel or a chat as the bot. */
export function botDestination(
  connector: Connector,
  place: Place,
  names: MentionNames,
): Destination {
  const explain = explainRefusalIn(place.id, place.kind === 'team' ? place.spaceId : undefined);
  return {
    conversationId: place.id,
    size: TEAMS_SIZE,
    budget: channelBudget(place.id),
    mentionsOf: (people) => names.of(connector, place, people),

    post(message, threadId) {
      if (threadId && threadId !== place.id)
        return connector.send(place, threadId, message).catch(rethrowAsDeleted).catch(explain);
      return place.kind === 'team'
        ? connector.startThread(place, place.id, message).catch(explain)
        : connector.send(place, place.id, message);
    },

    edit: (threadId, activityId, message) =>
      (message
        ? connector.update(place, threadId, activityId, message)
        : connector.delete(place, threadId, activityId)
      )
        .catch(rethrowAsDeleted)
        .catch(explain),
  };
}

function rethrowAsDeleted(error: unknown): never {
  throw isDeletion(error) ? new ActivityDeleted(error.message) : error;
}
