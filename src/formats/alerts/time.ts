const ISO_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)?$/;
const UNITS: Record<string, string> = { D: 'd', H: 'h', M: 'min', S: 's' };

/** Azure leaves the zone off some UTC times, and Go writes year 1 for "not yet". */
export function parseTime(text: string | undefined): number | undefined {
  const match = ISO_TIME.exec(text ?? '');
  const time = match ? Date.parse(match[3] ? match[0] : `${match[0]}Z`) : NaN;
  return time > 0 ? time : undefined;
}

/** Formatted here, because Teams' own date functions are not dependable. */
export function showTime(text: string | undefined): string | undefined {
  const time = parseTime(text);
  if (time === undefined) return text?.startsWith('0001-') ? undefined : text;
  return showInstant(time);
}

export function showInstant(time: number): string | undefined {
  const iso = new Date(time).toJSON() as string | null;
  return iso ? `${iso.slice(0, 10)} ${iso.slice(11, 19)} UTC` : undefined;
}

/** `PT1H30M` as "1 h 30 min". */
export function showDuration(text: string | undefined): string | undefined {
  if (!text || !/^P(\d+D)?(T(\d+[HMS]){1,3})?$/.test(text)) return text;
  return Array.from(text.matchAll(/(\d+)([DHMS])/g), ([, count, unit = '']) => [count, UNITS[unit]])
    .flat()
    .join(' ');
}
