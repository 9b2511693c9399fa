import type { HookKey, KeyHistory } from '../../model/lane.js';
import { DAY } from '../../runtime/clock.js';
import { rowsOf, upsert } from '../database/rows.js';
import type { Tables } from '../database/tables.js';
import { Repository } from '../repository.js';

/** An unchanged row's `updated_at` is refreshed only this often, so pruning must allow for the lag. */
export const KEY_LANES_SLACK = DAY;

/** The histories of the keys that one write has loaded. The write must have locked their hooks. */
export class KeyLanes extends Repository {
  private readonly rows = new Map<string, Tables['key_lanes']>();
  private readonly changed = new Set<string>();

  async load(keys: HookKey[]): Promise<this> {
    if (keys.length === 0) return this;
    const known = rowsOf(this.sql, 'key_lanes', { id: keys.map(idOf) }).selectAll();
    for (const row of await known.execute())
      if (!this.changed.has(row.id)) this.rows.set(row.id, row);
    return this;
  }

  /** A key that has never been used has a history with no lanes. */
  get({ hookId, key }: HookKey): KeyHistory {
    const row = this.rows.get(idOf({ hookId, key }));
    return {
      hookId,
      key,
      lanes: row?.lanes.split('\n').filter(Boolean) ?? [],
      version: row?.version ?? null,
    };
  }

  set(history: KeyHistory): void {
    const [id, lanes, now] = [idOf(history), history.lanes.join('\n'), this.clock.now()];
    const row = this.rows.get(id);
    const isSame = (row?.lanes ?? '') === lanes && (row?.version ?? null) === history.version;
    if (isSame && now - (row?.updated_at ?? now) < KEY_LANES_SLACK) return;
    this.rows.set(id, { id, lanes, version: history.version, updated_at: now });
    this.changed.add(id);
  }

  /** Makes later posts with the key go to these lanes too. */
  addLanes(key: HookKey, lanes: string[]): void {
    const history = this.get(key);
    this.set({ ...history, lanes: [...new Set([...history.lanes, ...lanes])] });
  }

  save(): Promise<void> {
    const rows = [...this.changed].flatMap((id) => this.rows.get(id) ?? []);
    return upsert(this.sql, 'key_lanes', 'id', rows);
  }
}

function idOf({ hookId, key }: HookKey): string {
  return `${hookId} ${key}`;
}
