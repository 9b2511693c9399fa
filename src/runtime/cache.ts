import { LRUCache } from 'lru-cache';
import type { Clock } from './clock.js';

/** Holds up to `max` entries, and drops the least recently used first. It starts no timers. */
export class Cache<Value extends object | string | boolean> extends LRUCache<string, Value> {
  constructor(max: number, expiry?: { lifetime: number; clock: Clock }) {
    super({
      max,
      // lru-cache still serves an entry whose age equals `ttl`.
      ttl: expiry && expiry.lifetime - 1,
      perf: expiry && { now: () => expiry.clock.monotonic() },
      // With any other value, lru-cache keeps its reading of the clock until a real timer fires.
      ttlResolution: 0,
    });
  }

  /** Returns the cached value, or creates it. Callers share a promise, unless it has rejected. */
  getOrCreate(key: string, create: () => Value): Value {
    const cached = this.get(key);
    if (cached !== undefined) return cached;
    // Expired entries would otherwise hold their memory until the cache is full.
    if (this.ttl) this.purgeStale();
    const value = create();
    this.set(key, value);
    if (value instanceof Promise) value.catch(() => this.peek(key) === value && this.delete(key));
    return value;
  }
}
