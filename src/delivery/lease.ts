import { randomUUID } from 'node:crypto';
import { SECOND, type Clock } from '../runtime/clock.js';
import { LEASE_LIFETIME, type Replicas } from '../store/queue/replicas.js';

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
    if (!this.holds(this.current.id) && this.current.until > 0)
      this.current = { id: randomUUID(), until: 0 };
    const lease = this.current;
    const age = now + LEASE_LIFETIME - lease.until;
    // Below zero, the clock has been set back.
    if (age > RENEW_AFTER || age < 0) {
      await this.replicas.keepAlive(lease.id, now + LEASE_LIFETIME);
      lease.until = now + LEASE_LIFETIME;
    }
    return lease.id;
  }

  holds(id: string): boolean {
    const left = this.current.until - this.clock.now();
    // With much more left than it was taken for, the clock was set back and others count it as over.
    return id === this.current.id && left > 0 && left < 2 * LEASE_LIFETIME;
  }

  async surrender(): Promise<void> {
    await this.replicas.leave(this.current.id);
  }
}
