import { DAY, HOUR, MINUTE, SECOND } from '../runtime/clock.js';

const MAX_LENGTH = 60;
const UNITS: [names: RegExp, ms: number][] = [
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(m|mins?|minutes?)$/, MINUTE],
  [/^(h|hrs?|hours?)$/, HOUR],
  [/^(d|days?)$/, DAY],
  [/^(w|wks?|weeks?)$/, 7 * DAY],
];
/** A comma before three digits may be one of thousands, so it is not taken for a decimal one. */
const PART = /(\d+(?:\.\d+|,\d\d?)?|an? )\s*([a-z]+)(?:,? and |,? )?/gy;

export const DURATION_EXAMPLES = 'such as 30m, 2h, 1h30m or 3 days';

/** The milliseconds in "2h", "1h30m", "1.5 hours" or "for a day". */
export function parseDuration(typed: string): number | undefined {
  if (typed.length > MAX_LENGTH) return undefined;
  const text = typed
    .trim()
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/^for |[.!]$/g, '');
  let total = 0;
  let read = 0;
  for (const [part, count = '', name = ''] of text.matchAll(PART)) {
    const unit = UNITS.find(([names]) => names.test(name));
    if (!unit) return undefined;
    total += unit[1] * (count.startsWith('a') ? 1 : Number(count.replace(',', '.')));
    read += part.length;
  }
  return read > 0 && read === text.length ? total : undefined;
}
