import type { Sign } from '../model/trial.js';
import { HOUR } from '../runtime/clock.js';
import { randomToken } from '../runtime/secrets.js';
import { deleteProperty, listProperties, setProperty } from './database/properties.js';
import { Repository } from './repository.js';

/** Longer than the longest wait that `hookline doctor` allows. */
const LIFETIME = 2 * HOUR;

interface Row {
  name: string;
  trialId: string;
  sign: Sign;
  isLive: boolean;
}

/** Events in the doctor's trials, such as a button press. Any replica may receive one. */
export class TrialSigns extends Repository {
  /** Starts a trial and returns its id. It also deletes expired trials. */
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

  /** Records an event. Returns false, and stores nothing, if the trial is unknown or has expired. */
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
