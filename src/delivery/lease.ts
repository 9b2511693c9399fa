import { randomUUID } from 'node:crypto';
import { SECOND, type Clock } from '../clock.js';
import type { Replicas } from '../store/replicas.js';

const LIFETIME = 15 * SECOND;
const RENEW_AFTER = 4 * SECOND;

/** This process's right to the work that it has claimed. Others take that over when it lapses. */
export class Lease {
  private current = { id: randomUUID(), until: 0 };

  constructor(
    private readonly replicas: Replicas,
    private readonly clock: Clock,
  ) {}

  /** The id to claim work under, renewed if that is due. After a lapse it is a new one. */
  async renew(): Promise<string> {
    const now = this.clock.now();
    if (now >= this.current.until && this.current.until > 0)
      this.current = { id: randomUUID(), until: 0 };
    const lease = this.current;
    if (lease.until - now < LIFETIME - RENEW_AFTER) {
      await this.replicas.keepAlive(lease.id, now + LIFETIME);
      lease.until = now + LIFETIME;
    }
    return lease.id;
  }

  holds(id: string): boolean {
    return id === this.current.id && this.clock.now() < this.current.until;
  }

  async surrender(): Promise<void> {
    await this.replicas.leave(this.current.id);
  }
}
