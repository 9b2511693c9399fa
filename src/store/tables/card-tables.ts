import type { Generated } from 'kysely';
import type { ClickOutcome } from '../../model/click.js';
import type { SealedText } from '../../runtime/secrets.js';
import type { Flag, Time } from './columns.js';

export interface CardTables {
  cards: {
    id: string;
    hook_id: string;
    key: string | null;
    message_id: string;
    digest_id: string | null;
    resolved: Flag;
    alert_id: string | null;
    /** The number of the alert's latest news that the card's thread has been told. */
    told: Generated<number>;
    /** JSON: the people that the card mentions. */
    mentioned: SealedText | null;
    /** A `CardLocation` as JSON. */
    placement: string;
    updated_at: Time;
  };

  digests: {
    id: string;
    /** JSON: the rendered entries, and the digest's location. */
    content: SealedText;
    updated_at: Time;
  };

  actions: {
    id: string;
    hook_id: string;
    message_id: string;
    card_id: string;
    /** Where the card was posted. Null means the hook's own channel. */
    conversation_id: string | null;
    /** The message's lane, repeated here because a button may outlive its message. */
    lane: string | null;
    /** The same for this button on every copy of a post. */
    shared_id: string | null;
    /** For a sender's own Action.Submit or Action.Execute: the id of the post that a press answers. */
    asked_in: string | null;
    /** JSON: a `Callback`, or with `asked_in` an `AnswerButton`. */
    callback: Buffer;
    retired: Generated<Flag>;
    expires_at: Time;
  };

  clicks: {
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
  };

  answers: {
    /** The id of the click that gave the answer. */
    id: string;
    hook_id: string;
    post_id: string;
    /** The answer's place among its post's answers, from 1. */
    serial: number;
    /** A `StoredAnswer` as JSON. */
    content: Buffer;
    answered_at: Time;
  };

  alerts: {
    id: string;
    hook_id: string;
    key: string;
    resolved: Flag;
    updated_at: Time;
    /** JSON: the whole `Alert`. */
    content: Buffer;
    /** What the alert counts against its hook's quota, not including its members. */
    bytes: Generated<number>;
  };

  /** Which alert each fingerprint was last seen in. */
  alert_members: {
    /** A hash of the hook, the sender's key and the fingerprint. */
    id: string;
    /** The hook whose quota the row counts against. Null if a version from before schema 19 wrote it. */
    hook_id: string | null;
    alert_id: string;
    /** The member's severity. It is null once the member has resolved. */
    rank: number | null;
    /** When the member resolved, or was first missing from its alert's posts. */
    left_at: Time | null;
  };
}
