import { cardMessage, type Message } from '../cards/card.js';
import { CardTemplate } from '../cards/template.js';
import welcomeTemplate from '../cards/templates/welcome.json' with { type: 'json' };
import type { Directory } from '../store/hooks/directory.js';
import type { Channels } from '../teams/channels.js';
import type { Region } from '../teams/connector.js';
import { conversationOf, type Activity } from './activity.js';

const welcome = new CardTemplate(welcomeTemplate);

const GONE = {
  uninstalled: 'Hookline was removed from this team or chat.',
  teamDeleted: 'The team was deleted.',
  leftChannel: 'Hookline was removed from this channel.',
  channelDeleted: 'The channel was deleted.',
};

export interface Greeting {
  conversationId: string;
  message: Message;
}

/** Keeps the directory true to what verified activities say about teams, channels and chats. */
export class Installations {
  constructor(
    private readonly directory: Directory,
    private readonly channels: Channels,
  ) {}

  /** Gives the greeting, if this activity is the first news of an install in a space or a channel. */
  async learn(activity: Activity, region: Region): Promise<Greeting | undefined> {
    const { directory } = this;
    const { spaceId, channelId } = await this.learnNames(activity, region);
    const subjectId = activity.channelData?.channel?.id ?? channelId;

    switch (eventOf(activity)) {
      case 'install': {
        await directory.revive(spaceId, GONE.channelDeleted);
        const isFirstNews = await directory.setGreeted(spaceId, true);
        if (!isFirstNews) break;
        // Later channels are announced, so after this hardly any has to be searched for.
        await this.channels.refreshBriefly(spaceId);
        // An install from a private channel is announced as joining that channel too.
        if (!(await directory.setConversationGreeted(channelId, true))) break;
        return greeting(activity, activity.conversation.id);
      }
      case 'uninstall':
        await directory.setSpaceGone(spaceId, GONE.uninstalled);
        await directory.setGreeted(spaceId, false);
        break;
      case 'teamdeleted':
      case 'teamharddeleted':
        await directory.setSpaceGone(spaceId, GONE.teamDeleted);
        break;
      case 'teamrestored':
      case 'teamunarchived':
        await directory.revive(spaceId, GONE.channelDeleted);
        break;
      case 'channeldeleted':
        await directory.setConversationGone(subjectId, GONE.channelDeleted);
        break;
      case 'leftchannel':
        await directory.setConversationGone(subjectId, GONE.leftChannel);
        await directory.setConversationGreeted(subjectId, false);
        break;
      case 'joinedchannel':
        await directory.setConversationGone(subjectId, null);
        if (!(await directory.setConversationGreeted(subjectId, true))) break;
        return greeting(activity, subjectId);
      case 'channelrestored':
        await directory.setConversationGone(subjectId, null);
        break;
      case 'message':
        // Someone reached the bot from there, so whatever stood in the way has gone.
        if (!(await directory.place(channelId))?.goneReason) break;
        await directory.setSpaceGone(spaceId, null);
        await directory.setConversationGone(channelId, null);
        break;
    }
    return undefined;
  }

  private async learnNames(
    activity: Activity,
    region: Region,
  ): Promise<{ spaceId: string; channelId: string }> {
    const { directory } = this;
    const { type, channelId, teamId } = conversationOf(activity);
    const { team, channel } = activity.channelData ?? {};
    const spaceId = teamId ?? (await directory.place(channelId))?.spaceId ?? channelId;
    const isTeam = type === 'channel';
    const chatName = type === 'personal' ? activity.from?.name : activity.conversation.name;

    await directory.learnSpace({
      ...region,
      id: spaceId,
      kind: isTeam ? 'team' : type,
      name: isTeam ? team?.name : chatName,
    });
    // General has the team's id, and Teams leaves its name out.
    if (teamId) await directory.learnConversation(spaceId, teamId, 'General');
    if (channelId !== teamId)
      await directory.learnConversation(
        spaceId,
        channelId,
        isTeam ? activity.conversation.name : undefined,
      );
    if (activity.from?.aadObjectId) await directory.learnUser(spaceId, activity.from.aadObjectId);
    // An event about a channel arrives in General, not in that channel.
    if (isTeam && channel?.id) await directory.learnConversation(spaceId, channel.id, channel.name);
    return { spaceId, channelId };
  }
}

/** Teams announces an install twice, in either order, and spells event names in either case. */
function eventOf({
  type,
  action,
  recipient,
  membersAdded,
  membersRemoved,
  channelData,
}: Activity): string {
  if (type === 'installationUpdate') return action?.startsWith('remove') ? 'uninstall' : 'install';
  if (type !== 'conversationUpdate') return type;
  const event = channelData?.eventType?.toLowerCase() ?? '';
  const isAdded = membersAdded?.some(({ id }) => id === recipient?.id);
  const isRemoved = membersRemoved?.some(({ id }) => id === recipient?.id);
  // The app is added to each shared or private channel, apart from its team.
  if (event.startsWith('channelmember') && isAdded) return 'joinedchannel';
  if (event.startsWith('channelmember') && isRemoved) return 'leftchannel';
  if (event.startsWith('channel')) return event;
  if (isAdded) return 'install';
  if (isRemoved) return 'uninstall';
  return event;
}

function greeting(activity: Activity, conversationId: string): Greeting {
  const how = conversationOf(activity).type === 'personal' ? 'Send me' : 'Mention me with';
  return { conversationId, message: cardMessage(welcome.card({ how }), 'Hello from Hookline') };
}
