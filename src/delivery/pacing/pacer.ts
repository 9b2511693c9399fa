import { SECOND, type Clock } from '../../runtime/clock.js';
import type { Budgets, Ledger } from '../../store/queue/budgets.js';
import { freeAt, record, type Budget } from './rates.js';

/** A send is booked this many ms after it starts, because Teams counts a call when it arrives. */
const TRAVEL_TIME = 20;
/** A caller that would have to wait longer than this gets `RateLimited` instead. */
const LONGEST_WAIT = 2.5 * SECOND;
/** A correction to a booking's time waits this long, to share a commit with a new booking. */
const REBOOK_WITHIN = 50;
/** After this many calls, the quickest round trip is trusted as the minimum that a call takes. */
const WARM_AFTER = 100;

export class RateLimited extends Error {
  override readonly name = 'RateLimited';

  constructor(readonly readyAt: number) {
    super('The rate limit leaves no room for now');
  }
}

interface Waiter {
  budgets: Budget[];
  urgent: boolean;
  /** When the budgets will have room, by the wall clock. It is 0 until a budget has been found full. */
  readyAt: number;
  /** The same moment by the monotonic clock, so that setting the wall clock cannot prolong the wait. */
  wakeAt: number;
  grant: (bookedAt: number) => void;
  refuse: (error: unknown) => void;
}

interface Rebooking {
  budgets: Budget[];
  from: number;
  to: number;
}

/** The rate limiter. A send goes as soon as all of its budgets have room, and urgent sends go first. */
export class Pacer {
  private readonly waiting = new Set<Waiter>();
  private readonly rebookings: Rebooking[] = [];
  private alarm = new AbortController();
  private running: Promise<void> | undefined;
  private trips = { count: 0, quickest: Infinity };

  constructor(
    private readonly budgets: Budgets,
    private readonly clock: Clock,
    private readonly onWait: () => void,
  ) {}

  /** Calls `send` once the budgets have room. Rejects with `RateLimited` if the wait would be long. */
  async pace<Result>(
    budgets: Budget[],
    urgent: boolean,
    send: () => Promise<Result>,
  ): Promise<Result> {
    const bookedAt = await new Promise<number>((grant, refuse) => {
      this.waiting.add({
        budgets,
        urgent,
        readyAt: 0,
        wakeAt: this.clock.monotonic(),
        grant,
        refuse,
      });
      this.wake();
    });
    const startedAt = this.clock.monotonic();
    try {
      const result = await send();
      this.trips = {
        count: this.trips.count + 1,
        quickest: Math.min(this.trips.quickest, this.clock.monotonic() - startedAt),
      };
      return result;
    } finally {
      // A slow call may have reached Teams later than booked. Move its booking, or a later call could
      // exceed the limit as Teams counts it.
      const latestArrival = Math.ceil(
        this.clock.now() - (this.trips.count > WARM_AFTER ? this.trips.quickest : 0),
      );
      if (latestArrival > bookedAt) {
        this.rebookings.push({ budgets, from: bookedAt, to: latestArrival });
        this.running ??= this.run();
      }
    }
  }

  /** Sleeps until the budget has room for a post, and returns whether it had to sleep. */
  async waitsFor(budget: Budget, sends: number[]): Promise<boolean> {
    const readyAt = freeAt(budget, sends, false);
    const wait = readyAt - this.clock.now();
    if (wait <= 0) return false;
    this.onWait();
    if (wait > LONGEST_WAIT) throw new RateLimited(readyAt);
    await this.clock.sleep(wait);
    return true;
  }

  async idle(): Promise<void> {
    await this.running;
  }

  private wake(): void {
    this.alarm.abort();
    this.running ??= this.run();
  }

  private async run(): Promise<void> {
    do {
      // Callers that arrive together share one transaction.
      await new Promise(setImmediate);
      if (this.waiting.size === 0) {
        this.alarm = new AbortController();
        await this.clock.sleep(REBOOK_WITHIN, this.alarm.signal);
      }
      const alarm = (this.alarm = new AbortController());
      await this.serveWaiters();
      const next = Math.min(...Array.from(this.waiting, ({ wakeAt }) => wakeAt));
      if (next < Infinity && !alarm.signal.aborted)
        await this.clock.sleep(next - this.clock.monotonic(), alarm.signal);
    } while (this.waiting.size + this.rebookings.length > 0);
    this.running = undefined;
  }

  private async serveWaiters(): Promise<void> {
    const now = this.clock.monotonic();
    const due = [...this.waiting]
      .filter(({ wakeAt }) => wakeAt <= now)
      .sort((a, b) => Number(b.urgent) - Number(a.urgent));
    const rebookings = this.rebookings.splice(0);
    if (due.length + rebookings.length === 0) return;

    const bookings = new Map<Waiter, number>();
    try {
      await this.budgets.update(async (ledger) => {
        for (const rebooking of rebookings) await rebook(ledger, rebooking);
        for (const waiter of due) {
          const bookedAt = await this.book(ledger, waiter);
          if (bookedAt !== undefined) bookings.set(waiter, bookedAt);
        }
      });
    } catch (error) {
      for (const waiter of due) if (this.waiting.delete(waiter)) waiter.refuse(error);
      return;
    }
    for (const waiter of due) {
      const bookedAt = bookings.get(waiter);
      if (bookedAt !== undefined) waiter.grant(bookedAt);
      else if (waiter.wakeAt > this.clock.monotonic() + LONGEST_WAIT)
        waiter.refuse(new RateLimited(waiter.readyAt));
      else continue;
      this.waiting.delete(waiter);
    }
  }

  /** Books the waiter's send if there is room now, and otherwise notes when to look again. */
  private async book(ledger: Ledger, waiter: Waiter): Promise<number | undefined> {
    for (const budget of waiter.budgets) {
      const readyAt = freeAt(budget, await ledger(budget.id), waiter.urgent);
      const wait = readyAt - this.clock.now();
      if (wait <= 0) continue;
      if (waiter.readyAt === 0) this.onWait();
      waiter.readyAt = readyAt;
      waiter.wakeAt = this.clock.monotonic() + wait;
      return undefined;
    }
    const bookedAt = Math.ceil(this.clock.now()) + TRAVEL_TIME;
    for (const budget of waiter.budgets) record(budget, await ledger(budget.id), bookedAt);
    return bookedAt;
  }
}

async function rebook(ledger: Ledger, { budgets, from, to }: Rebooking): Promise<void> {
  for (const budget of budgets) {
    const sends = await ledger(budget.id);
    if (sends.includes(from)) sends.splice(sends.lastIndexOf(from), 1);
    record(budget, sends, to);
  }
}
