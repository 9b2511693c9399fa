import type { Generated } from 'kysely';
import type { RefusalCause } from '../../model/refusal.js';
import type { SealedText } from '../../runtime/secrets.js';
import type { Flag, Time } from './columns.js';

export interface HookTables {
  hooks: {
    id: string;
    name: string;
    /** The name in lower case, unique in its space; null once removed. */
    live_name: string | null;
    space_id: string | null;
    conversation_id: string | null;
    created_by: string;
    /** The Entra object id of the hook's creator. */
    creator_id: string | null;
    created_at: Time;
    // Running totals and marks, which queue/accounts.ts and queue/statuses.ts explain.
    backlog: Generated<number>;
    failed: Generated<number>;
    discarded: Generated<number>;
    stored_bytes: Generated<number>;
    /** When a sender last posted, even if the post was dropped. */
    heard_at: Time | null;
    /** For a hook that is older than the `heard_at` column: when that column was added. */
    hearing_since: Time | null;
    /** How many posts the current mute has kept back. */
    muted: Generated<number>;
    /** The hook has posted to a lane other than its own. */
    fans_out: Generated<Flag>;
    replay_through: Generated<number>;
    discard_through: Generated<number>;
    /** A URL that waits to be shown: the ticket on the button, and who may press it. */
    ticket: string | null;
    ticket_user: string | null;
    /** Set when the hook posts through Power Automate in place of the bot. */
    workflow_url: Buffer | null;
    /** JSON; a rule that is left out has its default. */
    rules: string | null;
    paused: Generated<Flag>;
    /** Set when senders must sign their posts. */
    signing_secret: Buffer | null;
    /** A `Proof`, as JSON. */
    proof: string | null;
    /** An `AlertmanagerCredential` as JSON, for the Silence buttons. */
    alertmanager_secret: Buffer | null;
    /** A `FeedState` as JSON, if the hook follows a feed. */
    feed_state: string | null;
    /** When the silence began. It is set while the heartbeat's alert fires. */
    silent_since: Time | null;
    /** Set until the mute has had its summary. */
    muted_since: Time | null;
    muted_until: Time | null;
    /** When a late backlog was last added to the hook's notice. */
    delay_told_at: Generated<Time>;
    /** The hook's creator has been told that its channel is gone. */
    loss_told: Generated<Flag>;
    /** When the hook was last resumed, or had messages retried. */
    requeued_at: Generated<Time>;
    /** The variable that holds the token, if hookline.yaml declares the hook or once did. */
    token_env: string | null;
    /** The channel in hookline.yaml. It is copied to `conversation_id` once the bot has met it. */
    declared_channel: string | null;
    /** A keyed hash of the hook's entry in hookline.yaml, so that a start can skip unchanged entries. */
    declaration: string | null;
  };

  hook_tokens: { hash: string; hook_id: string; expires_at: Time | null };

  hook_routes: {
    hook_id: string;
    /** JSON. */
    routes: string;
  };

  /** A channel that a declared hook posts to, and that the bot has not met. */
  awaited_channels: { hook_id: string; channel_id: string };

  /** What is remembered of a hook's feed. */
  feeds: {
    hook_id: string;
    revision: string;
    /** JSON, as is `waiting`. */
    source: Buffer;
    seen: string | null;
    waiting: Buffer;
  };

  /** Who did what to a hook. An entry outlives its hook. */
  audit: {
    seq: Generated<number>;
    hook_id: string;
    at: Time;
    /** An `AuditEntry`, as JSON. */
    entry: string;
  };

  /** The posts that one replica refused for one hook and cause within an hour. */
  refusals: {
    id: string;
    hook_id: string;
    cause: RefusalCause;
    /** The status that the latest sender got. */
    http_status: number;
    reason: SealedText;
    count: number;
    first_at: Time;
    last_at: Time;
  };

  traffic: {
    hook_id: string;
    /** Days since 1970. */
    day: number;
    delivered: number;
    failed: number;
  };
}
