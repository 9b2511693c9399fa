import type { Sign } from '../model/trial.js';
import { HOUR } from '../runtime/clock.js';
import { randomToken } from '../runtime/secrets.js';
import { deleteProperty, listProperties, setProperty } from './database/properties.js';
import { Repository } from './repository.js';

/** Longer than the doctor can be told to wait. */
const LIFETIME = 2 * HOUR;

interface Row {
  name: string;
  trialId: string;
  sign: Sign;
  isLive: boolean;
}

/** What has arrived for the doctor's trials, at whichever replica. */
export class TrialSigns extends Repository {
  /** Gives the new trial's id, and forgets old ones. */
  async begin(): Promise<string> {
    for (const { name, isLive } of await this.rows())
      if (!isLive) await deleteProperty(this.sql, name);
    const trialId = randomToken();
    await this.insert(trialId, 'begun');
    return trialId;
  }

  async of(trialId: string): Promise<Sign[]> {
    const rows = await this.rows();
    return rows.filter((row) => row.isLive && row.trialId === trialId).map(({ sign }) => sign);
  }

  /** False, with nothing stored, when there is no such trial. */
  async note(trialId: string, sign: Sign): Promise<boolean> {
    const signs = await this.of(trialId);
    if (!signs.includes('begun')) return false;
    if (!signs.includes(sign)) await this.insert(trialId, sign);
    return true;
  }

  async noteForAll(sign: Sign): Promise<void> {
    for (const row of await this.rows())
      if (row.isLive && row.sign === 'begun') await this.note(row.trialId, sign);
  }

  private insert(trialId: string, sign: Sign): Promise<void> {
    return setProperty(this.sql, `trial ${trialId} ${sign}`, String(this.clock.now()));
  }

  private async rows(): Promise<Row[]> {
    const rows = await listProperties(this.sql, 'trial ');
    return rows.map(({ name, value }) => {
      const [, trialId, sign] = name.split(' ') as [string, string, Sign];
      return { name, trialId, sign, isLive: Number(value) + LIFETIME > this.clock.now() };
    });
  }
}
