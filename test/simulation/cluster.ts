import { SECOND } from '../../src/runtime/clock.js';
import { FaultyDatabase } from '../support/faulty-database.js';
import { withoutSync } from '../support/sqlite.js';

const WRITE = /^(?:insert into|update|delete from) "?(\w+)/;
/** How often a sender or an admin repeats a request that gets 503, a second apart. */
const MAX_TRIES = 60;

/** The tables whose changes this statement commits: its own, or else its transaction's. */
function committedBy(sql, earlier) {
  const statements = sql === 'commit' ? earlier : earlier.length === 0 ? [sql] : [];
  return statements.flatMap((statement) => WRITE.exec(statement)?.[1] ?? []);
}

/** The real service, as one or two replicas in this process, with the faults that they can meet. */
export class Cluster {
  /** How far the replicas' time of day is from the true time, which Teams keeps. */
  clockError = 0;
  /** Counts the times that a replica lost what it held in memory, or perhaps its lease. */
  upsets = 0;
  #outage;

  constructor(world, size, random) {
    Object.assign(this, { world, random });
    this.replicas = Array.from({ length: size }, () => ({}));
  }

  get sql() {
    return this.replicas[0].service.store.database.sql;
  }

  get isDatabaseFailing() {
    return this.world.clock.now() < (this.#outage?.until ?? 0);
  }

  get hasFaults() {
    return this.isDatabaseFailing || this.replicas.some(({ writesLeft }) => writesLeft < Infinity);
  }

  /** Starts a replica, after stopping it if it runs. */
  async start(number) {
    const { world } = this;
    const replica = this.#replica(number);
    // A replica that is stopped while it cannot write may be unable to record its last send.
    if (this.isDatabaseFailing || replica.writesLeft < Infinity) this.upsets++;
    const database = new FaultyDatabase();
    const { now, monotonic, sleep } = world.clock;
    const clock = { now: () => now() + this.clockError, monotonic, sleep };
    world.service = replica.service;
    world.options = { clock, wrapDialect: (dialect) => database.wrapDialect(withoutSync(dialect)) };
    await world.restart();
    Object.assign(replica, { service: world.service, url: world.url, writesLeft: Infinity });
    database.fault = (sql, { earlier }) => this.#faultOf(replica, sql, earlier);
  }

  /** From its nth write on, the replica is dead to the database. `reviveCrashed` replaces it. */
  crash(number, afterWrites) {
    this.#replica(number).writesLeft = afterWrites;
  }

  async reviveCrashed() {
    for (const [number, { writesLeft }] of this.replicas.entries())
      if (writesLeft <= 0) await this.start(number);
  }

  /** For some seconds, most commits to `table` are refused or lose their answer, on every replica. */
  failDatabase({ answer, table, seconds }) {
    this.#outage = { answer, table, until: this.world.clock.now() + seconds * SECOND };
  }

  async endFaults() {
    await this.reviveCrashed();
    this.#outage = undefined;
    for (const replica of this.replicas) replica.writesLeft = Infinity;
  }

  /** Sends the world's next requests to this replica. */
  use(number) {
    this.world.join(this.#replica(number).url);
  }

  /** Repeats a request that gets 503, as senders do, with a load balancer that takes turns. */
  async untilAnswered(number, request) {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      await this.reviveCrashed();
      this.use(number + tries);
      const response = await request();
      if (response.status < 300) return response;
      if (response.status !== 503) throw new Error(`A request got ${JSON.stringify(response)}.`);
      await this.world.clock.sleep(SECOND);
    }
    throw new Error(`A request got 503 for ${MAX_TRIES} seconds.`);
  }

  #replica(number) {
    return this.replicas[number % this.replicas.length];
  }

  #faultOf(replica, sql, earlier) {
    if (replica.writesLeft <= 0) return 'refused';
    if (WRITE.test(sql)) replica.writesLeft--;
    if (!this.isDatabaseFailing) return undefined;
    const { answer, table } = this.#outage;
    const isHit = table === 'any' || committedBy(sql, earlier).includes(table);
    return isHit && this.random() < 0.6 ? answer : undefined;
  }
}
