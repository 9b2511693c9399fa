import { serialOf } from '../../model/alert-changes.js';
import type { Alert } from '../../model/alert.js';
import { laneOf, type Hook } from '../../model/hook.js';
import { directAddressOf } from '../../model/lane.js';
import type { Clock } from '../../runtime/clock.js';
import type { Vault } from '../../runtime/secrets.js';
import type { Sql } from '../database/tables.js';
import { KeyLanes } from '../queue/key-lanes.js';
import { copiesOf, rowOf, type MessageRow } from '../queue/message-row.js';
import type { Outbox } from '../queue/outbox.js';
import { loadAlerts, saveAlerts } from './alert-rows.js';

/** An alert as it is to be from now on, and what the log says of that. */
export interface AlertChange {
  alert: Alert;
  note: string;
}

/** Reads and changes alerts between their senders' posts. */
export class AlertStore {
  constructor(
    private readonly sql: Sql,
    private readonly outbox: Outbox,
    private readonly vault: Vault,
    private readonly clock: Clock,
  ) {}

  async get(id: string): Promise<Alert | undefined> {
    return (await loadAlerts(this.sql, this.vault, [id])).get(id);
  }

  /**
   * Changes an alert under its hook's lock, and has its cards drawn again. With news, that takes its
   * turn and is told in its channels. Without, someone has pressed a button, and waits to see it.
   */
  async change(
    hook: Hook,
    id: string,
    decide: (alert: Alert | undefined, transaction: Sql) => Promise<AlertChange | undefined>,
  ): Promise<void> {
    await this.outbox.enqueueRows([hook.id], async (transaction) => {
      const before = (await loadAlerts(transaction, this.vault, [id])).get(id);
      const change = await decide(before, transaction);
      if (!before || !change) return [];
      const { alert } = change;
      await saveAlerts(transaction, this.vault, [alert]);

      const hasNews = serialOf(alert) > serialOf(before);
      const keyLanes = await KeyLanes.load(transaction, [alert]);
      let lanes = keyLanes.of(alert);
      if (hasNews) {
        // Nobody else would see a mention in a personal chat.
        if (lanes.every(directAddressOf))
          keyLanes.set(alert, [...lanes, laneOf(hook)], this.clock.now());
        lanes = keyLanes.of(alert).filter((lane) => !directAddressOf(lane));
        await keyLanes.save(transaction);
      }
      const routing = { alert: { id, serial: serialOf(alert) }, editOnly: !hasNews || undefined };
      const row = await this.latestPost(transaction, hook, change);
      return copiesOf(
        { ...row, priority: hasNews ? 1 : 0 },
        lanes.map((lane) => ({ lane, routing })),
        this.vault,
      );
    });
  }

  /** If the hook's quota has taken that post, its summary stands in. */
  private async latestPost(
    transaction: Sql,
    hook: Hook,
    { alert, note }: AlertChange,
  ): Promise<MessageRow> {
    const { summary, key } = alert;
    const payload = JSON.stringify({ alerts: [{ labels: { alertname: summary } }] });
    const standIn = rowOf(
      { hookId: hook.id, lane: laneOf(hook), kind: 'card', summary, payload, notes: [note] },
      this.vault,
      this.clock.now(),
    );
    const stored = await transaction
      .selectFrom('messages')
      .select(['kind', 'payload'])
      .where('id', '=', alert.messageId)
      .executeTakeFirst();
    return { ...standIn, ...stored, key };
  }
}
