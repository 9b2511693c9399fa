import { referenceTo } from '../../model/alert-changes.js';
import type { UploadedFile } from '../../model/file.js';
import { newJobId } from '../../model/job.js';
import { MAX_COPIES, type CopyRouting } from '../../model/routing.js';
import type { Timer } from '../../model/timer.js';
import type { Vault } from '../../runtime/secrets.js';
import { AlertEviction } from '../alerts/alert-eviction.js';
import { AlertTracker, type AlertPost, type Tracked } from '../alerts/alert-tracker.js';
import { escalationTimers } from '../alerts/escalation-timers.js';
import type { Sql } from '../database/tables.js';
import { setTimers } from '../timers.js';
import { KeyLanes, type HookKey } from './key-lanes.js';
import { copiesOf, type MessageRow, type PostRouting } from './message-row.js';

/** Ends the notes of a post that a mute has kept back. */
export const MUTED_NOTE = 'The hook is muted.';

/** A message's row for its hook's own lane, and what may send it elsewhere. */
export interface Draft {
  row: MessageRow;
  /** In the clear. */
  summary: string;
  routing?: PostRouting;
  files?: UploadedFile[];
}

/** The rows that a message becomes. `keep` says that they are stored. */
export interface Plan {
  rows: MessageRow[];
  /** By how much the state of its alert grows. The caller charges that to the hook. */
  alertBytes: number;
  keep(): void;
}

type Copies = Map<string, CopyRouting>;

/** Turns the posts of one commit into their copies, by their routes and by where their keys have gone. */
export class FanOut {
  private readonly timers: Timer[] = [];

  private constructor(
    private readonly alertPosts: Map<Draft, AlertPost>,
    private readonly alerts: AlertTracker,
    private readonly keyLanes: KeyLanes,
    private readonly vault: Vault,
    /** Spares the alerts that these posts are about. */
    readonly eviction: AlertEviction,
  ) {}

  /** Their hooks must be locked. */
  static async load(transaction: Sql, vault: Vault, drafts: Draft[]): Promise<FanOut> {
    const alertPosts = new Map<Draft, AlertPost>();
    for (const draft of drafts) {
      const { id: messageId, hook_id: hookId, key } = draft.row;
      const alert = draft.routing?.alert;
      if (alert && hookId && key)
        alertPosts.set(draft, { ...alert, hookId, messageId, key, summary: draft.summary });
    }
    const alerts = await AlertTracker.load(transaction, vault, [...alertPosts.values()]);
    const keys = [...drafts.flatMap(({ row }) => keysOf(row)), ...alerts.keys()];
    const now = drafts[0]?.row.created_at ?? 0;
    const eviction = new AlertEviction(transaction, now, () => alerts.inUse());
    return new FanOut(alertPosts, alerts, await KeyLanes.load(transaction, keys), vault, eviction);
  }

  plan(draft: Draft): Plan {
    const { routing } = draft;
    if (!routing) return { rows: [draft.row], alertBytes: 0, keep: () => undefined };
    const { matched, urlLabels, hint, isMuted, version } = routing;
    const post = this.alertPosts.get(draft);
    const now = draft.row.created_at;
    const tracked = post && this.alerts.track(post, now);
    if (
      (post && !tracked) ||
      keysOf(draft.row, true).some((key) => this.keyLanes.isLate(key, version))
    ) {
      const note = 'It came late: its card already shows what happened after it.';
      return {
        rows: [this.dropped(draft.row, routing, note)],
        alertBytes: 0,
        keep: () => undefined,
      };
    }

    const row = tracked ? { ...draft.row, key: tracked.alert.key } : draft.row;
    const copies = this.copiesFor(row, routing, tracked);
    const lanes = [...copies.keys()];
    if (post && tracked) this.addAlert(copies, post, tracked);
    const shared = { urlLabels, hint, matched: matched.length > 0 ? matched : undefined };
    const listed = [...copies].map(([lane, own]) => ({
      lane,
      routing: Object.assign(own, shared),
    }));
    const isKeptBack = isMuted && routing.copies.length > 0;
    const why = isKeptBack ? MUTED_NOTE : `Route ${(matched.at(-1) ?? 0) + 1} drops it.`;
    const rows =
      listed.length > 0 ? copiesOf(row, listed, this.vault) : [this.dropped(row, routing, why)];
    const timers =
      tracked && lanes.length > 0 ? escalationTimers(tracked.alert, routing.escalations, now) : [];
    return {
      rows: tracked?.alert.resolved ? [...rows, ...this.endsOfAbsorbed(draft, tracked)] : rows,
      alertBytes: tracked ? this.alerts.growthBy(tracked) : 0,
      keep: () => {
        // What a mute keeps back says nothing of where its key belongs.
        if (!isMuted || tracked?.isNew)
          for (const key of keysOf(row, routing.isComment))
            this.keyLanes.set(key, lanes, now, key.key === row.key ? version : undefined);
        this.timers.push(...timers);
        if (tracked) this.alerts.keep(tracked);
      },
    };
  }

  async save(transaction: Sql): Promise<void> {
    await this.alerts.save(transaction, this.vault);
    await this.keyLanes.save(transaction);
    await setTimers(transaction, this.vault, this.timers);
    const ended = this.alerts.endedEscalations();
    if (ended.length > 0) await transaction.deleteFrom('timers').where('id', 'in', ended).execute();
  }

  /** Where its keys have gone before, and where its routes send it now. */
  private copiesFor(row: MessageRow, routing: PostRouting, tracked: Tracked | undefined): Copies {
    const startsAnew = tracked?.isNew && !tracked.alert.resolved;
    const followed = keysOf(row)
      .filter(({ key }) => (key === row.key ? !startsAnew : !routing.isMuted))
      .flatMap((key) => this.keyLanes.of(key));
    // A card that is there stays current through a mute, or it would show an old state for good.
    if (routing.isMuted)
      return new Map(followed.map((lane) => [lane, { editOnly: true, quiet: true }]));

    const copies: Copies = new Map(followed.map((lane) => [lane, {}]));
    if (followed.length > 0 && routing.matched.length === 0) return copies;
    for (const { lane, mention } of routing.copies) {
      if (copies.has(lane) || copies.size < MAX_COPIES)
        copies.set(lane, { mention: mention.length > 0 ? mention : undefined });
    }
    return copies;
  }

  private addAlert(copies: Copies, post: AlertPost, { alert }: Tracked): void {
    // Before schema 8, a group's card had the key that it shares, and its alert was not followed.
    const oldLanes = post.sharesKey ? this.keyLanes.of(post) : [];
    for (const lane of oldLanes)
      if (alert.resolved && !copies.has(lane)) copies.set(lane, { editOnly: true });
    for (const [lane, copy] of copies) {
      const sharedKey = oldLanes.includes(lane) ? post.key : undefined;
      copy.alert = { ...referenceTo(alert), sharedKey };
    }
  }

  /** Turns green the cards that its group had in parts, and leaves the telling to its own. */
  private endsOfAbsorbed({ row }: Draft, { alert }: Tracked): MessageRow[] {
    return (alert.absorbed ?? []).flatMap((part) => {
      const routing = { alert: { id: part.id, serial: 0 }, editOnly: true, quiet: true };
      const id = newJobId(row.created_at);
      return copiesOf(
        { ...row, id, key: part.key, thread_key: null, idempotency_key: null },
        this.keyLanes.of(part).map((lane) => ({ lane, routing })),
        this.vault,
      );
    });
  }

  private dropped(
    row: MessageRow,
    { matched, urlLabels, hint }: PostRouting,
    why: string,
  ): MessageRow {
    const [copy = row] = copiesOf(
      row,
      [{ lane: row.lane, routing: { matched, urlLabels, hint } }],
      this.vault,
    );
    const notes = this.vault.sealStock(why);
    return { ...copy, status: 'dropped', settled_at: row.created_at, notes };
  }
}

function keysOf({ hook_id: hookId, key, thread_key }: MessageRow, ownOnly = false): HookKey[] {
  return [key, !ownOnly && thread_key].flatMap((hashed) =>
    hookId && hashed ? { hookId, key: hashed } : [],
  );
}
