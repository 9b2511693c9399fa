import type { Space } from '../model/place.js';
import type { Clock } from '../runtime/clock.js';

const CALLS_AT_ONCE = 8;
/** With nobody waiting, this leaves 30 of the tenant's 50 calls a second to delivery. */
const REST = 400;

interface Search {
  /** The teams that have not answered since it began. */
  teamIds: Set<string>;
  failure?: Error;
  result: Promise<boolean>;
  resolve: (isFound: boolean) => void;
  reject: (error: Error) => void;
}

/** Asks team after team for a channel. Searches that overlap share their calls. */
export class ChannelSearch {
  private readonly searches = new Map<string, Search>();
  private readonly queue = new Map<string, Space>();
  private workers = 0;
  private waiting = 0;
  private alarm = new AbortController();

  constructor(
    private readonly channelsOf: (team: Space) => Promise<string[]>,
    private readonly clock: Clock,
  ) {}

  /** Whether one of the teams has the channel. Rejects if it may be in one that did not answer. */
  start(channelId: string, teams: Space[]): Promise<boolean> {
    const running = this.searches.get(channelId);
    if (running) return running.result;
    if (teams.length === 0) return Promise.resolve(false);

    let settlers!: Pick<Search, 'resolve' | 'reject'>;
    const result = new Promise<boolean>((resolve, reject) => (settlers = { resolve, reject }));
    const teamIds = new Set(teams.map(({ id }) => id));
    this.searches.set(channelId, { teamIds, result, ...settlers });
    for (const team of teams) this.queue.set(team.id, team);
    while (this.workers < CALLS_AT_ONCE && this.queue.size > 0) void this.work();
    return result;
  }

  /** Searches at full speed until `wait` is over. */
  async hurrying<Result>(wait: Promise<Result>): Promise<Result> {
    this.waiting++;
    this.wake();
    try {
      return await wait;
    } finally {
      this.waiting--;
    }
  }

  stop(): void {
    this.queue.clear();
    this.wake();
  }

  private wake(): void {
    this.alarm.abort();
    this.alarm = new AbortController();
  }

  private async work(): Promise<void> {
    this.workers++;
    // A Map's iterator skips what other workers take, and sees what is added meanwhile.
    for (const team of this.queue.values()) {
      this.queue.delete(team.id);
      await this.ask(team);
      if (this.searches.size === 0) this.queue.clear();
      if (this.waiting === 0 && this.queue.size > 0)
        await this.clock.sleep(REST, this.alarm.signal);
    }
    this.workers--;
  }

  private async ask(team: Space): Promise<void> {
    const askedFor = [...this.searches];
    const answer = await this.channelsOf(team).catch((error: unknown) =>
      error instanceof Error ? error : new Error(String(error)),
    );
    for (const [channelId, search] of askedFor) {
      if (this.searches.get(channelId) !== search) continue;
      search.teamIds.delete(team.id);
      if (answer instanceof Error) search.failure = answer;
      const isFound = Array.isArray(answer) && answer.includes(channelId);
      if (!isFound && search.teamIds.size > 0) continue;
      this.searches.delete(channelId);
      if (!isFound && search.failure) search.reject(search.failure);
      else search.resolve(isFound);
    }
  }
}
