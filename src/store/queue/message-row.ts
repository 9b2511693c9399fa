import type { Insertable } from 'kysely';
import type { EventHint } from '../../model/event-hint.js';
import type { UploadedFile } from '../../model/file.js';
import { newJobId } from '../../model/job.js';
import { keyIn } from '../../model/lane.js';
import type { MessageKind } from '../../model/message.js';
import { sha256, type Vault } from '../../runtime/secrets.js';
import type { Tables } from '../database/tables.js';

/** How a sender ties a message to earlier ones. Each is stored as a hash, so any text will do. */
interface MessageKeys {
  /** Edit the card that has this key. */
  key?: string;
  /** Reply under the card that has this key. */
  threadKey?: string;
  /** A repeat is acknowledged and not posted. */
  idempotencyKey?: string;
}

export interface NewMessage extends MessageKeys {
  hookId: string | null;
  /** With `routing`, its hook's own. */
  lane: string;
  kind: MessageKind;
  summary: string;
  payload: string;
  /** Those that its payload lists. */
  files?: UploadedFile[];
  notes?: string[];
  /** The conversation id of the thread that it goes into. */
  threadId?: string;
  /** The card that it replaces. */
  cardId?: string;
  /** A person is waiting for it, so it goes ahead of the lane's posts. */
  urgent?: boolean;
}

export type MessageRow = Insertable<Tables['messages']>;

/** Every column has a value, null if need be, so that all rows bind alike. */
export function rowOf(message: NewMessage, vault: Vault, now: number): MessageRow {
  const id = newJobId(now);
  const parts = [message.summary, ...(message.notes ?? [])];
  return {
    id,
    hook_id: message.hookId,
    lane: message.lane,
    post_id: null,
    routing: null,
    type: null,
    drop_reason: null,
    kind: message.kind,
    priority: message.urgent ? 0 : 1,
    card_id: message.cardId ?? null,
    status: 'queued',
    summary: vault.sealText(parts.map((part) => part.replaceAll('\0', '')).join('\0')),
    payload: vault.seal(message.payload),
    upload_id: message.files ? id : null,
    notes: null,
    created_at: now,
    settled_at: null,
    replays: 0,
    thread_id: message.threadId ?? null,
    key: hash(message.key),
    thread_key: hash(message.threadKey),
    idempotency_key: hash(message.idempotencyKey),
  };
}

/** A row for each lane, from that for the hook's own. The first keeps the post's id. */
export function copiesOf(
  row: MessageRow,
  copies: { lane: string; routing: CopyRouting }[],
  vault: Vault,
): MessageRow[] {
  return copies.map(({ lane, routing }, index) => {
    return {
      ...row,
      id: index === 0 ? row.id : newJobId(row.created_at),
      idempotency_key: index === 0 ? row.idempotency_key : null,
      lane,
      post_id: copies.length > 1 ? row.id : null,
      routing: sealedRouting(routing, vault),
      key: row.key && keyIn(lane, row.lane, row.key),
      thread_key: row.thread_key && keyIn(lane, row.lane, row.thread_key),
    };
  });
}

function sealedRouting(routing: CopyRouting, vault: Vault): Buffer | null {
  const json = JSON.stringify(routing);
  if (json === '{}') return null;
  // Most routed posts have no more than one route's number, and each number is sealed once.
  const isStock = /^\{"matched":\[\d+\]\}$/.test(json);
  return isStock ? Buffer.from(vault.sealCached(json), 'base64') : vault.seal(json);
}

function hash(key: string | undefined): string | null {
  return key ? sha256(key) : null;
}

/** What is stored with one copy of a post. */
interface CopyRouting {
  /** From the `?label.` parameters of its URL. */
  urlLabels?: [name: string, value: string][];
  hint?: EventHint;
  /** As in `Routing`. */
  matched?: number[];
  mention?: string[];
  /** Its alert, with the serial of the alert's last news and its `SilenceScope` when it came in. */
  alert?: { id: string; serial: number; scopeId?: string; sharedKey?: string };
  /** It may change a card that is there, and post none. */
  editOnly?: boolean;
  /** It gets no reply in the card's thread. */
  quiet?: boolean;
  /** It only has the message with this id drawn again, with the answers so far. */
  redraws?: string;
  /**
   * Set on the redraw that a question's timeout queues. The card then loses its buttons even if the
   * system clock is set back before the redraw is sent.
   */
  timedOut?: boolean;
  /** For a stand-in: the post that its buttons answer. */
  standsFor?: string;
}
