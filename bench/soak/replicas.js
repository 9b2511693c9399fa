import { seededRandom } from './random.js';

/** On average. A lane waits for up to 15 s after each kill, until the lease lapses. */
const SECONDS_BETWEEN_KILLS = 40;

/** Two Hooklines on one database, each started again when it ends, as a supervisor would. */
export class Replicas {
  /** When each `kill -9` took effect. */
  kills = [];
  /** The exit codes or signals of those that ended by themselves. */
  crashes = [];
  killed = new WeakSet();

  static async start(rig) {
    const replicas = new Replicas();
    replicas.rig = rig;
    replicas.servers = [await rig.startHookline(), await rig.startReplica()];
    // A restart that fails ends the soak; one that the soak's end cuts short is of no interest.
    replicas.broken = Promise.race([0, 1].map((slot) => replicas.supervise(slot)));
    replicas.broken.catch(() => undefined);
    return replicas;
  }

  async supervise(slot) {
    for (;;) {
      const [code, signal] = await this.servers[slot].exited;
      this.rig.signal.throwIfAborted();
      if (!this.killed.has(this.servers[slot])) this.crashes.push(signal ?? code);
      this.rig.hookline = this.servers[1 - slot];
      await this.rig.wait(1000);
      this.rig.hookline = this.servers[slot] = await this.rig.startReplica();
    }
  }

  /** Kills them in turn, once in each stretch of the time, at a moment that the seed picks. */
  async killDuring(seconds, seed) {
    const random = seededRandom(seed, 'kills');
    const count = Math.max(2, Math.round(seconds / SECONDS_BETWEEN_KILLS));
    const stretchMs = (seconds * 1000) / count;
    for (let kill = 0; kill < count; kill++) {
      const share = 0.2 + 0.6 * random();
      await this.rig.wait(stretchMs * share);
      const slot = kill % 2;
      await this.rig.until(() => !this.killed.has(this.servers[slot]), Infinity);
      this.killed.add(this.servers[slot]);
      await this.servers[slot].kill();
      this.kills.push(performance.now());
      await this.rig.wait(stretchMs * (1 - share));
    }
  }
}
