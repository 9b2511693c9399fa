import type { Generated, Kysely } from 'kysely';
import type { ClickOutcome } from '../../model/click.js';
import type { Drop, JobType } from '../../model/job.js';
import type { MessageKind, MessageStatus } from '../../model/message.js';
import type { SpaceKind } from '../../model/place.js';
import type { RefusalCause } from '../../model/refusal.js';
import type { SealedText } from '../../runtime/secrets.js';

// Every `Buffer` and `SealedText` is sealed, and keys/sealed-columns.ts must list it to compile.
// Times are milliseconds since 1970, and flags 0 or 1: both engines store those alike.
type Time = number;
type Flag = number;

/** A team, a group chat or a personal chat: what the app is installed in, and what owns hooks. */
interface Spaces {
  id: string;
  kind: SpaceKind;
  tenant_id: string;
  name: string | null;
  service_url: string;
  gone_reason: string | null;
  /** When pruning first saw it gone. */
  found_gone_at: Time | null;
  greeted: Generated<Flag>;
}

/** A channel of a team, or the one conversation of a chat. */
interface Conversations {
  id: string;
  space_id: string;
  name: string | null;
  gone_reason: string | null;
  /** When pruning first saw it gone. */
  found_gone_at: Time | null;
  greeted: Generated<number>;
}

interface Hooks {
  id: string;
  name: string;
  /** The name in lower case, unique in its space; null once removed. */
  live_name: string | null;
  space_id: string | null;
  conversation_id: string | null;
  created_by: string;
  /** The Entra object id of the person who made it. */
  creator_id: string | null;
  created_at: Time;
  // Its account, and its marks: see accounts.ts and statuses.ts.
  backlog: Generated<number>;
  failed: Generated<number>;
  discarded: Generated<number>;
  stored_bytes: Generated<number>;
  /** When a sender last posted, be it only to be dropped. */
  heard_at: Time | null;
  /** For a hook that is older than `heard_at`: since when that has been kept. */
  hearing_since: Time | null;
  /** How many posts its mute has kept back. */
  muted: Generated<number>;
  /** It has posted to a lane other than its own. */
  fans_out: Generated<Flag>;
  replay_through: Generated<number>;
  discard_through: Generated<number>;
  /** A URL that waits to be shown: the ticket on the button, and who may press it. */
  ticket: string | null;
  ticket_user: string | null;
  /** Sealed. Set when the hook posts through Power Automate in place of the bot. */
  workflow_url: Buffer | null;
  /** JSON; a rule that is left out has its default. */
  rules: string | null;
  paused: Generated<Flag>;
  /** Sealed. Set when its senders must sign their posts. */
  signing_secret: Buffer | null;
  /** A `Proof`, as JSON. */
  proof: string | null;
  /** Sealed. What its Silence buttons authenticate with. */
  alertmanager_secret: Buffer | null;
  /** A `FeedState` as JSON, if it follows a feed. */
  feed_state: string | null;
  /** While the alert of its heartbeat fires: when the silence began. */
  silent_since: Time | null;
  /** Set until the mute has had its summary. */
  muted_since: Time | null;
  muted_until: Time | null;
  /** When a late backlog was last added to the hook's notice. */
  delay_told_at: Generated<Time>;
  /** The hook's creator has been told that its channel is gone. */
  loss_told: Generated<Flag>;
  /** When it was last resumed, or had messages sent again. */
  requeued_at: Generated<Time>;
  /** Set if hookline.yaml declares it, or did: the variable that holds its token. */
  token_env: string | null;
  /** It becomes `conversation_id` too once the bot has met it. */
  declared_channel: string | null;
  /** A keyed hash of its entry, by which a start skips what has not changed. */
  declaration: string | null;
}

/** A channel that a declared hook posts to, and that the bot has not met. */
interface AwaitedChannels {
  hook_id: string;
  channel_id: string;
}

interface HookTokens {
  hash: string;
  hook_id: string;
  expires_at: Time | null;
}

interface Messages {
  seq: Generated<number>;
  id: string;
  hook_id: string | null;
  lane: string;
  /** The id of the first of a post's copies, where it has several. */
  post_id: string | null;
  /** Null in rows from before schema 21, and `drop_reason` is null in those too. */
  type: JobType | null;
  drop_reason: Drop['reason'] | null;
  /** Sealed JSON: the fields of the job that have no column of their own. */
  routing: Buffer | null;
  kind: MessageKind;
  /** One of `PRIORITY`. */
  priority: number;
  status: MessageStatus;
  /** With the notes that it came with: see `textsOf`. */
  summary: SealedText;
  /** Sealed, because a payload can hold its buttons' keys. */
  payload: Buffer;
  /** Set where it shows files: the id of the post that brought them. */
  upload_id: string | null;
  thread_id: string | null;
  key: string | null;
  card_id: string | null;
  thread_key: string | null;
  idempotency_key: string | null;
  attempts: Generated<number>;
  tried_at: Time | null;
  retry_at: Time | null;
  server_errors: Generated<number>;
  holds_lane: Generated<Flag>;
  interruptions: Generated<number>;
  /** What its rows in `actions` take. */
  button_bytes: Generated<number>;
  shrinks: Generated<number>;
  replays: Generated<number>;
  /** Set when it was not shown as a card of its own. A mention stands in for a refused personal chat. */
  shown_as: 'digest' | 'superseded' | 'mention' | null;
  /** JSON: what Teams already has of it, so that a retry repeats nothing. */
  progress: string | null;
  error: SealedText | null;
  /** What was repaired, guessed or left out later on its way, one on each line. */
  notes: SealedText | null;
  created_at: Time;
  /** When it was first tried since it was queued or replayed; the retry horizon counts from here. */
  failing_since: Time | null;
  settled_at: Time | null;
}

interface Files {
  /** A hash of the token in its URL. */
  id: string;
  upload_id: string;
  hook_id: string;
  /** Sealed JSON: its `FileFacts`. */
  facts: Buffer;
  /** What it counts against its hook's quota. */
  bytes: number;
}

interface FileChunks {
  file_id: string;
  /** Its offset in the file. */
  start: number;
  /** Sealed. */
  content: Buffer;
}

/** One ordered queue for each destination, served by one replica at a time. */
interface Lanes {
  id: string;
  /** Null while it has nothing to send. */
  due_at: Time | null;
  owner: string | null;
  /** When it was last taken over from an owner that had died. */
  abandoned_at: Time | null;
}

interface HookRoutes {
  hook_id: string;
  /** JSON. */
  routes: string;
}

/** The lanes that a hook has posted to. */
interface HookLanes {
  lane: string;
  hook_id: string;
  served_at: Generated<Time>;
}

/** Where the posts with one key have gone, so that later ones follow. */
interface KeyLanes {
  /** The hook's id and the hashed key, with a space between. */
  id: string;
  /** One on each line. */
  lanes: string;
  /** Of the latest event, where its service orders them. */
  version: number | null;
  updated_at: Time;
}

interface Alerts {
  id: string;
  hook_id: string;
  key: string;
  resolved: Flag;
  updated_at: Time;
  /** Sealed JSON: the whole `Alert`. */
  content: Buffer;
  /** What it counts against its hook's quota, without its members. */
  bytes: Generated<number>;
}

/** Which alert each fingerprint was last seen in. */
interface AlertMembers {
  /** A hash of the hook, the sender's key and the fingerprint. */
  id: string;
  /** The hook whose quota it counts against. Null if a version from before schema 19 wrote it. */
  hook_id: string | null;
  alert_id: string;
  /** Null once it has resolved. */
  rank: number | null;
  /** When it resolved, or was first left out of its alert's posts. Null while it fires in them. */
  left_at: Time | null;
}

interface Timers {
  id: string;
  kind: string;
  hook_id: string;
  due_at: Time;
  owner: string | null;
  /** JSON. */
  data: SealedText;
}

interface Cards {
  id: string;
  hook_id: string;
  key: string | null;
  message_id: string;
  digest_id: string | null;
  resolved: Flag;
  alert_id: string | null;
  /** The serial of its alert's last news that its thread has had. */
  told: Generated<number>;
  /** JSON: whom its routes have mentioned. */
  mentioned: SealedText | null;
  /** JSON: its thread and its activities. */
  placement: string;
  updated_at: Time;
}

interface Digests {
  id: string;
  /** JSON: its entries as drawn, and where it is. */
  content: SealedText;
  updated_at: Time;
}

interface Actions {
  id: string;
  hook_id: string;
  message_id: string;
  card_id: string;
  /** Where it was posted; null for its hook's own channel. */
  conversation_id: string | null;
  /** That of its message, which it may outlive. */
  lane: string | null;
  /** The same for this button on every copy of a post. */
  shared_id: string | null;
  /** For a sender's own Submit or Execute: the post that a press of it answers. */
  asked_in: string | null;
  /** Sealed JSON: a `Callback`, or with `asked_in` an `AnswerButton`. */
  callback: Buffer;
  retired: Generated<Flag>;
  expires_at: Time;
}

interface Clicks {
  id: string;
  action_id: string;
  hook_id: string;
  message_id: string;
  conversation_id: string;
  button: SealedText;
  user_id: string;
  user_name: string;
  request_key: string;
  content_key: string;
  outcome: ClickOutcome;
  detail: SealedText | null;
  /** The replica that is making the call. */
  owner: string | null;
  clicked_at: Time;
  finished_at: Time | null;
}

interface Answers {
  /** That of its click. */
  id: string;
  hook_id: string;
  post_id: string;
  /** Its place among its post's answers, from 1. */
  serial: number;
  /** Sealed JSON, since it holds what a person has typed. */
  content: Buffer;
  answered_at: Time;
}

interface SigningKeys {
  period: number;
  /** Sealed. */
  jwk: Buffer;
}

/** Random values that must outlast a change of key. */
interface Seeds {
  name: string;
  /** Sealed. */
  content: Buffer;
}

interface Budgets {
  id: string;
  /** JSON: the times of its latest sends. */
  sends: string;
  last_sent_at: Time | null;
}

interface Replicas {
  id: string;
  alive_until: Time;
  /** Of the key that it seals with. */
  key_id: string | null;
}

interface SeenActivities {
  key: string;
  /** Names the write that stored the row. Null before schema 20. */
  sighting_id: string | null;
  expires_at: Time | null;
}

interface Traffic {
  hook_id: string;
  /** Days since 1970. */
  day: number;
  delivered: number;
  failed: number;
}

interface UserSpaces {
  user_id: string;
  space_id: string;
}

/** A stretch of time in which Hookline could take posts. */
interface Uptimes {
  id: string;
  since: Time;
  until: Time;
}

/** What is remembered of a hook's feed. */
interface Feeds {
  hook_id: string;
  revision: string;
  /** Sealed JSON, as is `waiting`. */
  source: Buffer;
  seen: string | null;
  waiting: Buffer;
}

/** Who did what to a hook. Its rows outlive the hook's. */
interface Audit {
  seq: Generated<number>;
  hook_id: string;
  at: Time;
  /** An `AuditEntry`, as JSON. */
  entry: string;
}

/** The posts that one replica refused for one hook and cause within an hour. */
interface Refusals {
  id: string;
  hook_id: string;
  cause: RefusalCause;
  /** What the latest sender was answered. */
  http_status: number;
  reason: SealedText;
  count: number;
  first_at: Time;
  last_at: Time;
}

interface Properties {
  name: string;
  value: string;
}

export interface Tables {
  spaces: Spaces;
  conversations: Conversations;
  hooks: Hooks;
  hook_tokens: HookTokens;
  audit: Audit;
  refusals: Refusals;
  messages: Messages;
  files: Files;
  file_chunks: FileChunks;
  lanes: Lanes;
  hook_lanes: HookLanes;
  hook_routes: HookRoutes;
  awaited_channels: AwaitedChannels;
  key_lanes: KeyLanes;
  alerts: Alerts;
  alert_members: AlertMembers;
  timers: Timers;
  feeds: Feeds;
  cards: Cards;
  digests: Digests;
  actions: Actions;
  clicks: Clicks;
  answers: Answers;
  signing_keys: SigningKeys;
  seeds: Seeds;
  budgets: Budgets;
  replicas: Replicas;
  uptimes: Uptimes;
  seen_activities: SeenActivities;
  traffic: Traffic;
  acquaintances: UserSpaces;
  properties: Properties;
}

/** The database, or a transaction in it. */
export type Sql = Kysely<Tables>;
