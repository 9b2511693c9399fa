import type { Insertable } from 'kysely';
import type { AlertReport } from '../../model/alert.js';
import type { UploadedFile } from '../../model/file.js';
import { newJobId } from '../../model/job.js';
import { keyIn } from '../../model/lane.js';
import type { MessageKind } from '../../model/message.js';
import type { CopyRouting, Routing } from '../../model/routing.js';
import { sha256, type Vault } from '../../runtime/secrets.js';
import type { Tables } from '../database/tables.js';

/** How a sender ties a message to earlier ones. Each is stored as a hash, so any text will do. */
export interface MessageKeys {
  /** Edit the card that has this key. */
  key?: string;
  /** Reply under the card that has this key. */
  threadKey?: string;
  /** A repeat is acknowledged and not posted. */
  idempotencyKey?: string;
}

/** What decides where a post goes, together with where its keys have gone before. */
export interface PostRouting
  extends Omit<Routing, 'problems'>, Pick<CopyRouting, 'urlLabels' | 'hint'> {
  /** As in `Post`. */
  version?: number;
  /** It joins its thread where there is one, and starts none. */
  isComment?: boolean;
  isMuted: boolean;
  alert?: { report: AlertReport; sharesKey: boolean; reminds: boolean };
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
  routing?: PostRouting;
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
  return isStock ? Buffer.from(vault.sealStock(json), 'base64') : vault.seal(json);
}

function hash(key: string | undefined): string | null {
  return key ? sha256(key) : null;
}
