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

/** The limit to try after a destination has refused a message `times` times as too large. */
export function shrunk(limit: SizeLimit, times: number): SizeLimit {
  if (times === 0) return limit;
  return {
    bytes: limit.bytes / 2 ** times,
    measure: (value) => eitherEncoding(JSON.stringify(value)),
  };
}
