import { randomUUID } from 'node:crypto';
import { SECOND, type Clock } from '../clock.js';
import { LEASE_LIFETIME, type Replicas } from '../store/replicas.js';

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
    const age = now + LEASE_LIFETIME - lease.until;
    // Below zero, the clock has been set back.
    if (age > RENEW_AFTER || age < 0) {
      await this.replicas.keepAlive(lease.id, now + LEASE_LIFETIME);
      lease.until = now + LEASE_LIFETIME;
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
