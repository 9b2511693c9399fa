import { isDeepStrictEqual } from 'node:util';
import { parse } from 'dotenv';
import { HooklineError } from '../runtime/errors.js';

export type Values = Record<string, string>;

/** The settings that a .env file gives a value. */
export function valuesIn(text: string): Values {
  return Object.fromEntries(Object.entries(parse(text)).filter(([, value]) => value.trim()));
}

/** The file's text with these values set. Every other line stays as it is. */
export function withValues(text: string, values: Values): string {
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  let result = text;
  for (const [name, value] of Object.entries(values)) {
    const before = parse(result);
    if (before[name] === value) continue;
    const ended = /(^|\n)$/.test(result) ? result : result + newline;
    const oldLine = new RegExp(`^[ \\t]*(export[ \\t]+)?${name}[ \\t]*=.*`, 'gm');
    const updated = spellings(value)
      .map((spelling) => `${name}=${spelling}`)
      .flatMap((line) => [result.replace(oldLine, () => line), ended + line + newline])
      .find((candidate) => isDeepStrictEqual(parse(candidate), { ...before, [name]: value }));
    if (updated === undefined)
      throw new HooklineError('bad-setting', `${name} has a mix of quotes that .env cannot hold.`);
    result = updated;
  }
  return result;
}

/** A spelling that Docker Compose reads as Hookline does, if there is one. */
export function portableSpelling(value: string): string | undefined {
  // No quotes where none are needed, since `docker run --env-file` takes them for part of the value.
  if (/^[\w.~+/=:@,%-]*$/.test(value)) return value;
  if (!/'|\\$/.test(value)) return `'${value}'`;
  return /["$\\]/.test(value) ? undefined : `"${value}"`;
}

function spellings(value: string): string[] {
  const portable = portableSpelling(value);
  return portable === undefined
    ? ["'", '`', '"', ''].map((quote) => quote + value + quote)
    : [portable];
}
