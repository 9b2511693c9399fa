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

/** A size that `value` has at least, by any destination's count. Counting ends once past `enough`. */
export function leastSize(value: unknown, enough: number): number {
  if (typeof value === 'string') return value.length + 2;
  if (typeof value !== 'object' || value === null) return 1;
  let size = 0;
  if (Array.isArray(value)) {
    for (const item of value) {
      if (size > enough) break;
      size += leastSize(item, enough - size);
    }
    return size;
  }
  for (const key in value) {
    if (size > enough) break;
    const item = (value as Record<string, unknown>)[key];
    const isInlineImage =
      key === 'url' && typeof item === 'string' && item.startsWith('data:image/');
    if (item !== undefined && !isInlineImage)
      size += key.length + '"":,'.length + leastSize(item, enough - size);
  }
  return size + 1;
}

/** The same limit, with a measure that gives Infinity as soon as a value is sure to be over it. */
export function withEarlyExit({ bytes, measure }: SizeLimit): SizeLimit {
  return {
    bytes,
    measure: (value) => (leastSize(value, bytes) > bytes ? Infinity : measure(value)),
  };
}

/** The limit to try after a destination has refused a message `times` times as too large. */
export function shrunk(limit: SizeLimit, times: number): SizeLimit {
  if (times === 0) return limit;
  return {
    bytes: limit.bytes / 2 ** times,
    measure: (value) => eitherEncoding(JSON.stringify(value)),
  };
}
