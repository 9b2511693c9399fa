import { DAY } from '../../runtime/clock.js';
import { inChunks } from '../database/batched.js';
import type { Sql, Tables } from '../database/tables.js';

/** A row that is in use is written again only this often, and so is kept this much longer. */
export const KEY_LANES_SLACK = DAY;

/** A hashed key of one hook. */
export interface HookKey {
  hookId: string;
  key: string;
}

/** Where the posts with some keys have gone. Good for one transaction that has locked their hooks. */
export class KeyLanes {
  private readonly changed = new Set<string>();

  private constructor(private readonly rows: Map<string, Tables['key_lanes']>) {}

  static async load(transaction: Sql, keys: HookKey[]): Promise<KeyLanes> {
    const rows = new Map<string, Tables['key_lanes']>();
    for (const ids of inChunks([...new Set(keys.map(idOf))])) {
      const known = transaction.selectFrom('key_lanes').selectAll().where('id', 'in', ids);
      for (const row of await known.execute()) rows.set(row.id, row);
    }
    return new KeyLanes(rows);
  }

  of(key: HookKey): string[] {
    return this.rows.get(idOf(key))?.lanes.split('\n').filter(Boolean) ?? [];
  }

  /** Whether a later event with this key has come before it. */
  isLate(key: HookKey, version: number | undefined): boolean {
    return version !== undefined && version < (this.rows.get(idOf(key))?.version ?? 0);
  }

  set(key: HookKey, list: string[], now: number, latest?: number): void {
    const [id, lanes] = [idOf(key), list.join('\n')];
    const row = this.rows.get(id);
    // With no card to turn back, an event that comes late is still worth posting.
    const version = lanes === '' ? null : (latest ?? row?.version ?? null);
    const isSame = (row?.lanes ?? '') === lanes && (row?.version ?? null) === version;
    if (isSame && now - (row?.updated_at ?? now) < KEY_LANES_SLACK) return;
    this.rows.set(id, { id, lanes, version, updated_at: now });
    this.changed.add(id);
  }

  async save(transaction: Sql): Promise<void> {
    for (const rows of inChunks([...this.changed].flatMap((id) => this.rows.get(id) ?? []))) {
      await transaction
        .insertInto('key_lanes')
        .values(rows)
        .onConflict((conflict) =>
          conflict.column('id').doUpdateSet((row) => ({
            lanes: row.ref('excluded.lanes'),
            version: row.ref('excluded.version'),
            updated_at: row.ref('excluded.updated_at'),
          })),
        )
        .execute();
    }
  }
}

function idOf({ hookId, key }: HookKey): string {
  return `${hookId} ${key}`;
}
