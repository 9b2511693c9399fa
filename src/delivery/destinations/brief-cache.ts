import type { Clock } from '../../runtime/clock.js';

interface Bounds {
  lifetime: number;
  size: number;
}

/** Remembers answers for a while, and shares those still on their way. A failure is forgotten. */
export class BriefCache<Value> {
  private readonly entries = new Map<string, { value: Promise<Value>; askedAt: number }>();

  constructor(
    private readonly clock: Clock,
    private readonly bounds: Bounds,
  ) {}

  get(key: string, ask: () => Promise<Value>): Promise<Value> {
    const known = this.entries.get(key);
    if (known && this.isFresh(known.askedAt)) return known.value;

    this.entries.delete(key);
    for (const [oldest, { askedAt }] of this.entries) {
      if (this.entries.size < this.bounds.size && this.isFresh(askedAt)) break;
      this.entries.delete(oldest);
    }
    const entry = { value: ask(), askedAt: this.clock.monotonic() };
    this.entries.set(key, entry);
    entry.value.catch(() => this.entries.get(key) === entry && this.entries.delete(key));
    return entry.value;
  }

  private isFresh(askedAt: number): boolean {
    return this.clock.monotonic() - askedAt < this.bounds.lifetime;
  }
}
