import { randomUUID } from 'node:crypto';
import type { Insertable } from 'kysely';
import type { AlertReport } from '../../model/alert.js';
import type { UploadedFile } from '../../model/file.js';
import type { MessageKind } from '../../model/message.js';
import type { CopyRouting, Routing } from '../../model/routing.js';
import { sha256, unlessDamaged, type Vault } from '../../runtime/secrets.js';
import type { Tables } from '../database/tables.js';
import { keyIn } from './key-lanes.js';

/** A post's notes share its summary's seal, since intake pays for each. No stored text has a NUL. */
const NOTES_FOLLOW = '\0';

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
  const id = timeOrderedId(now);
  const parts = [message.summary, ...(message.notes ?? [])];
  return {
    id,
    hook_id: message.hookId,
    lane: message.lane,
    post_id: null,
    routing: null,
    kind: message.kind,
    priority: message.urgent ? 0 : 1,
    card_id: message.cardId ?? null,
    status: 'queued',
    summary: vault.sealText(
      parts.map((part) => part.replaceAll(NOTES_FOLLOW, '')).join(NOTES_FOLLOW),
    ),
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
      id: index === 0 ? row.id : timeOrderedId(row.created_at),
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

/** A damaged one counts as none, so that it does not stop the lane that its row is in. */
export function routingOf({ routing }: { routing: Buffer | null }, vault: Vault): CopyRouting {
  return (routing && unlessDamaged(() => JSON.parse(vault.open(routing)) as CopyRouting)) ?? {};
}

/** A row's summary, and all its notes, one on each line. */
export function wordsOf(
  row: Pick<MessageRow, 'summary' | 'notes'>,
  vault: Vault,
): { summary: string; notes: string | null } {
  const [summary = '', ...notes] = vault.readText(row.summary).split(NOTES_FOLLOW);
  if (row.notes) notes.push(vault.readText(row.notes));
  return { summary, notes: notes.join('\n') || null };
}

function hash(key: string | undefined): string | null {
  return key ? sha256(key) : null;
}

/** A version 7 UUID: neighbours in time are neighbours in the index, however large it grows. */
export function timeOrderedId(now: number): string {
  const time = Math.floor(now).toString(16).padStart(12, '0');
  return `${time.slice(0, 8)}-${time.slice(8)}-7${randomUUID().slice(15)}`;
}
