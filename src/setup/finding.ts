/** What one of the doctor's checks found. Any text but an `ok` one names the fix. */
export interface Finding {
  verdict: 'ok' | 'warning' | 'failed' | 'skipped';
  text: string;
  /** For the bug report: only statuses, codes, timings and Hookline's own words. */
  facts?: string[];
}

export type Result = [part: string, finding: Finding];

export const ok = (text: string): Finding => ({ verdict: 'ok', text });
export const warning = (text: string): Finding => ({ verdict: 'warning', text });
export const failed = (text: string): Finding => ({ verdict: 'failed', text });
export const skipped = (text: string): Finding => ({ verdict: 'skipped', text });
