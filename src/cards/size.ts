/** How large a message may be, and how its destination counts. */
export interface SizeLimit {
  bytes: number;
  measure: (value: unknown) => number;
}

const INLINE_IMAGE = /"url":"data:image\/[^"]*"/g;

/** Teams counts UTF-16. UTF-8 is larger for some scripts, and is respected too. */
function eitherEncoding(json: string): number {
  return Math.max(json.length * 2, Buffer.byteLength(json));
}

/** Microsoft's advice for a limit of about 100 KB, which leaves base64 images out. */
export const TEAMS_SIZE: SizeLimit = {
  bytes: 80_000,
  measure: (value) => eitherEncoding(JSON.stringify(value).replace(INLINE_IMAGE, '')),
};

export const WORKFLOWS_SIZE: SizeLimit = {
  bytes: 28_000,
  measure: (value) => Buffer.byteLength(JSON.stringify(value)),
};

/** The same limit, with a measure that gives Infinity as soon as a value is sure to be over it. */
export function withEarlyExit({ bytes, measure }: SizeLimit): SizeLimit {
  const spend = (value: unknown, left: number): number => {
    if (typeof value === 'string')
      return left - (value.startsWith('data:image/') ? 0 : value.length);
    if (typeof value !== 'object' || value === null) return left - 1;
    let rest = left - 2;
    for (const item of Array.isArray(value) ? value : Object.values(value)) {
      if (rest < 0) break;
      rest = spend(item, rest);
    }
    return rest;
  };
  return { bytes, measure: (value) => (spend(value, bytes) < 0 ? Infinity : measure(value)) };
}

/** The limit to try after a destination has refused a message `times` times as too large. */
export function shrunk(limit: SizeLimit, times: number): SizeLimit {
  if (times === 0) return limit;
  return {
    bytes: limit.bytes / 2 ** times,
    measure: (value) => eitherEncoding(JSON.stringify(value)),
  };
}
