import type { RecordedClick } from '../../model/click.js';
import type { Health } from '../../model/health.js';
import { awaitsInstall, whyWaiting, type Hook } from '../../model/hook.js';
import type { MessageStatus } from '../../model/message.js';
import type { Place } from '../../model/place.js';
import { summaryOfRefusal, type LoggedRefusal } from '../../model/refusal.js';
import type { Rules } from '../../model/rules.js';
import type { Preview } from '../../rendering/renderer.js';
import type { TrafficDay } from '../../store/hooks/traffic.js';
import type { LoggedMessage } from '../../store/queue/message-log.js';
import type { SignInRefusal } from '../../store/sign-in.js';
import { feedStatusView, type FeedStatusView } from './feed-views.js';
import { destinationOf, type Destination } from './route-views.js';

export interface Page<Item> {
  items: Item[];
  /** The `cursor` of the next page, where a list has pages. */
  next?: string | null;
}

export interface ChannelView extends Pick<Place, 'id' | 'name' | 'kind' | 'goneReason'> {
  teamId: string;
  teamName: string | null;
}

export interface HookView extends Rules {
  id: string;
  name: string;
  destination: 'bot' | 'workflow';
  channelId: string | null;
  channelName: string | null;
  teamId: string | null;
  teamName: string | null;
  status: 'active' | 'waiting' | 'paused' | 'expired' | 'gone' | 'removed';
  statusReason: string | null;
  /** Set if hookline.yaml declares it, which makes it read-only. */
  tokenEnv: string | null;
  paused: boolean;
  mutedUntil: string | null;
  feedStatus: FeedStatusView | null;
  signed: boolean;
  proof: Hook['proof'];
  backlog: number;
  failed: number;
  discarded: number;
  traffic: TrafficDay[];
  health: Health;
  createdBy: string;
  createdAt: string;
}

/** What a team is told of a hook whose channel is lost: enough to remove it. */
export interface LostHookView extends Pick<
  HookView,
  | 'id'
  | 'name'
  | 'channelId'
  | 'teamId'
  | 'teamName'
  | 'status'
  | 'statusReason'
  | 'paused'
  | 'backlog'
> {
  removeOnly: true;
}

export type ListedHook = HookView | LostHookView;

export interface MessageView
  extends
    Destination,
    Omit<LoggedMessage, 'seq' | 'lane' | 'status' | 'notes' | 'createdAt' | 'settledAt'> {
  status: MessageStatus | 'refused';
  /** Set on a `refused` row, which stands for posts that were never stored. */
  refusal: Pick<LoggedRefusal, 'cause' | 'httpStatus' | 'count'> | null;
  notes: string[];
  createdAt: string;
  settledAt: string | null;
}

export interface ClickView extends Pick<
  RecordedClick,
  'id' | 'messageId' | 'button' | 'userId' | 'userName' | 'outcome' | 'detail'
> {
  clickedAt: string;
}

export interface MessageDetail extends MessageView, Preview {
  payload: unknown;
  clicks: ClickView[];
  labels: Record<string, string>;
  /** Places in the list of routes as it was when the post came in. */
  matchedRoutes: number[];
  /** The post's other copies. */
  copies: MessageView[];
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

export function hookView(
  hook: Hook,
  traffic: TrafficDay[],
  health: Health,
  refusal?: SignInRefusal,
): HookView {
  return {
    id: hook.id,
    name: hook.name,
    destination: hook.viaWorkflow ? 'workflow' : 'bot',
    channelId: hook.conversationId,
    channelName: hook.conversationName,
    teamId: hook.spaceId,
    teamName: hook.spaceName,
    status: statusOf(hook),
    statusReason:
      hook.goneReason ?? (hook.viaWorkflow ? null : (refusal?.reason ?? whyWaiting(hook))),
    tokenEnv: hook.tokenEnv,
    backlog: hook.backlog,
    createdBy: hook.createdBy,
    createdAt: iso(hook.createdAt),
    paused: hook.paused,
    mutedUntil: hook.mutedUntil === null ? null : iso(hook.mutedUntil),
    signed: hook.signed,
    proof: hook.proof,
    ...hook.rules,
    feedStatus: hook.feedState && feedStatusView(hook.feedState),
    failed: hook.failed,
    discarded: hook.discarded,
    traffic,
    health,
  };
}

export function lostHookView(hook: Hook): LostHookView {
  return {
    id: hook.id,
    name: hook.name,
    channelId: hook.conversationId,
    teamId: hook.spaceId,
    teamName: hook.spaceName,
    status: statusOf(hook),
    statusReason: hook.goneReason,
    paused: hook.paused,
    backlog: hook.backlog,
    removeOnly: true,
  };
}

function statusOf(hook: Hook): HookView['status'] {
  if (hook.removed) return 'removed';
  if (hook.goneReason) return 'gone';
  if (hook.expired) return 'expired';
  if (hook.paused) return 'paused';
  return awaitsInstall(hook) ? 'waiting' : 'active';
}

export function messageView(
  hook: Hook,
  { seq, lane, createdAt, settledAt, ...message }: LoggedMessage,
): MessageView {
  return {
    ...message,
    ...(message.status === 'dropped'
      ? { channelId: null, person: null }
      : destinationOf(hook, lane)),
    refusal: null,
    notes: message.notes?.split('\n') ?? [],
    createdAt: iso(createdAt),
    settledAt: settledAt === null ? null : iso(settledAt),
  };
}

export function refusalView(refusal: LoggedRefusal): MessageView {
  const { id, cause, httpStatus, count, reason, firstAt, lastAt } = refusal;
  return {
    id,
    postId: null,
    kind: 'post',
    status: 'refused',
    refusal: { cause, httpStatus, count },
    summary: summaryOfRefusal(refusal),
    shownAs: null,
    attempts: 0,
    error: reason,
    notes: [],
    channelId: null,
    person: null,
    createdAt: iso(firstAt),
    settledAt: iso(lastAt),
  };
}

function iso(time: number): string {
  return new Date(time).toISOString();
}
