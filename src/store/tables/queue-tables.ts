import type { Generated } from 'kysely';
import type { Drop, JobType } from '../../model/job.js';
import type { MessageKind, MessageStatus } from '../../model/message.js';
import type { SealedText } from '../../runtime/secrets.js';
import type { Flag, Time } from './columns.js';

export interface QueueTables {
  messages: {
    seq: Generated<number>;
    id: string;
    hook_id: string | null;
    lane: string;
    /** The id of the post's first copy, if the post has several. */
    post_id: string | null;
    /** Null in rows from before schema 21, and `drop_reason` is null in those too. */
    type: JobType | null;
    drop_reason: Drop['reason'] | null;
    /** JSON: the fields of the job that have no column of their own. */
    routing: Buffer | null;
    /** JSON: the indexes of the routes that matched. Encrypted, they would take ten times the space. */
    matched_routes: string | null;
    kind: MessageKind;
    /** One of `PRIORITY`. */
    priority: number;
    status: MessageStatus;
    /** Also holds the notes that were made at intake. See `textsOf`. */
    summary: SealedText;
    /** A payload can hold secrets, such as the API keys behind its buttons. */
    payload: Buffer;
    /** The id of the post that uploaded the files which the message shows. */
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
    /** The size of the message's rows in `actions`. */
    button_bytes: Generated<number>;
    shrinks: Generated<number>;
    replays: Generated<number>;
    /** Set if the message got no card of its own. `mention` means that a fallback job replaced it. */
    shown_as: 'digest' | 'superseded' | 'mention' | null;
    /** JSON: the parts that Teams already has, so that a retry repeats none. */
    progress: string | null;
    error: SealedText | null;
    /** The notes that were made during delivery, one on each line. */
    notes: SealedText | null;
    created_at: Time;
    /** The first failed attempt since the message was queued. Retries end a day after it. */
    failing_since: Time | null;
    settled_at: Time | null;
  };

  /** One ordered queue for each destination, served by one replica at a time. */
  lanes: {
    id: string;
    /** Null while the lane has nothing to send. */
    due_at: Time | null;
    owner: string | null;
    /** When the lane was last taken over from a replica that had died. */
    abandoned_at: Time | null;
  };

  /** The lanes that a hook has posted to. */
  hook_lanes: { lane: string; hook_id: string; served_at: Generated<Time> };

  /** Where the posts with one key have gone, so that later ones follow. */
  key_lanes: {
    /** The hook's id and the hashed key, with a space between. */
    id: string;
    /** One on each line. */
    lanes: string;
    /** The version of the latest event, if the sender numbers its events. */
    version: number | null;
    updated_at: Time;
  };

  files: {
    /** A hash of the token in the file's URL. */
    id: string;
    upload_id: string;
    hook_id: string;
    /** `FileFacts` as JSON. */
    facts: Buffer;
    /** What the file counts against its hook's quota. */
    bytes: number;
  };

  file_chunks: {
    file_id: string;
    /** The chunk's offset in the file. */
    start: number;
    content: Buffer;
  };

  timers: {
    id: string;
    kind: string;
    hook_id: string;
    due_at: Time;
    owner: string | null;
    /** JSON. */
    data: SealedText;
  };

  budgets: {
    id: string;
    /** JSON: the times of the latest sends. */
    sends: string;
    last_sent_at: Time | null;
  };
}
