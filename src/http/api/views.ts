import type { Rules } from '../../hooks/rules.js';
import type { RecordedClick } from '../../store/clicks.js';
import type { Place } from '../../store/directory.js';
import type { Hook } from '../../store/hooks.js';
import type { LoggedMessage } from '../../store/message-log.js';

export interface ChannelView {
  id: string;
  name: string | null;
  kind: Place['kind'];
  teamId: string;
  teamName: string | null;
  goneReason: string | null;
}

export interface HookView extends Rules {
  id: string;
  name: string;
  destination: 'bot' | 'workflow';
  channelId: string | null;
  channelName: string | null;
  teamId: string | null;
  status: 'active' | 'gone';
  statusReason: string | null;
  backlog: number;
  createdBy: string;
  createdAt: string;
}

export interface MessageView extends Omit<LoggedMessage, 'seq' | 'createdAt' | 'settledAt'> {
  createdAt: string;
  settledAt: string | null;
}

export interface ClickView extends Pick<
  RecordedClick,
  'id' | 'messageId' | 'button' | 'userId' | 'userName' | 'outcome' | 'detail'
> {
  clickedAt: string;
}

export function clickView({
  id,
  messageId,
  button,
  userId,
  userName,
  outcome,
  detail,
  clickedAt,
}: RecordedClick): ClickView {
  return { id, messageId, button, userId, userName, outcome, detail, clickedAt: iso(clickedAt) };
}

export function channelView({
  id,
  name,
  kind,
  spaceId,
  spaceName,
  goneReason,
}: Place): ChannelView {
  return { id, name, kind, teamId: spaceId, teamName: spaceName, goneReason };
}

export function hookView(hook: Hook): HookView {
  return {
    id: hook.id,
    name: hook.name,
    destination: hook.viaWorkflow ? 'workflow' : 'bot',
    channelId: hook.conversationId,
    channelName: hook.conversationName,
    teamId: hook.spaceId,
    status: hook.goneReason ? 'gone' : 'active',
    statusReason: hook.goneReason,
    backlog: hook.backlog,
    createdBy: hook.createdBy,
    createdAt: iso(hook.createdAt),
    ...hook.rules,
  };
}

export function messageView({ seq, createdAt, settledAt, ...message }: LoggedMessage): MessageView {
  return {
    ...message,
    createdAt: iso(createdAt),
    settledAt: settledAt === null ? null : iso(settledAt),
  };
}

export function iso(time: number): string {
  return new Date(time).toISOString();
}
