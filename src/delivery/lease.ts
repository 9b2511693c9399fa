import { randomUUID } from 'node:crypto';
import { SECOND, type Clock } from '../runtime/clock.js';
import { LEASE_LIFETIME, type Claimant, type Replicas } from '../store/queue/replicas.js';

const RENEW_AFTER = 4 * SECOND;
/**
 * A database outage lets every lease expire, though no replica has died. After an outage, a replica
 * gives the others this long to renew their leases before it takes over their work.
 */
const GRACE_AFTER_OUTAGE = 10 * SECOND;

/** One moment, as both clocks read it. */
interface Moment {
  wall: number;
  monotonic: number;
}

/** This process's right to the work that it has claimed. Other replicas take over if it lapses. */
export class Lease {
  private readonly id = randomUUID();
  private renewedAt: Moment = { wall: -Infinity, monotonic: -Infinity };
  /** Counts the lapses. Work that was claimed before a lapse may since have been taken over. */
  private term = 0;
  private renewal: Promise<void> | undefined;
  private isCutOff = false;
  private reconnectedAt = -Infinity;

  constructor(
    private readonly replicas: Replicas,
    private readonly clock: Clock,
  ) {}

  /** Renews the lease if that is due, and returns the id to claim work under. */
  async renew(): Promise<string> {
    if (this.timeSince(this.renewedAt) > RENEW_AFTER)
      await (this.renewal ??= this.extend().finally(() => (this.renewal = undefined)));
    return this.id;
  }

  /** Returns what a query needs to claim work for this replica. Call `renew` first. */
  claimant(workingOn: Iterable<string>): Claimant {
    const isInGrace = this.clock.monotonic() - this.reconnectedAt < GRACE_AFTER_OUTAGE;
    return { owner: this.id, workingOn: [...workingOn], takesOver: !this.isCutOff && !isInGrace };
  }

  /** Returns a check that is true for as long as the lease lasts without a break from now on. */
  watch(): () => boolean {
    const { term } = this;
    return () => term === this.term && this.isLive();
  }

  async surrender(): Promise<void> {
    await this.replicas.leave(this.id);
  }

  private async extend(): Promise<void> {
    const startedAt = { wall: this.clock.now(), monotonic: this.clock.monotonic() };
    try {
      await this.replicas.keepAlive(this.id, startedAt.wall + LEASE_LIFETIME);
    } catch (error) {
      this.isCutOff = true;
      throw error;
    }
    if (this.isCutOff || this.timeSince(startedAt) > RENEW_AFTER)
      this.reconnectedAt = this.clock.monotonic();
    this.isCutOff = false;
    if (!this.isLive()) this.term++;
    this.renewedAt = startedAt;
  }

  private isLive(): boolean {
    return this.timeSince(this.renewedAt) < LEASE_LIFETIME;
  }

  /**
   * Other replicas judge the lease by the wall clock, so a suspend or a clock step in either
   * direction can end it. The monotonic clock sees neither, so the larger elapsed time counts.
   */
  private timeSince({ wall, monotonic }: Moment): number {
    return Math.max(this.clock.monotonic() - monotonic, Math.abs(this.clock.now() - wall));
  }
}
