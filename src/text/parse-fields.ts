import type { z } from 'zod';
import { HooklineError } from '../runtime/errors.js';

const MOST_NAMED = 5;
const KINDS: Record<string, string | undefined> = {
  array: 'a list',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  object: 'a set of fields',
  record: 'a set of names with their values',
  string: 'a text',
};

/** Parses what a person has written, or refuses it with `field.0.name: what is wrong`. */
export function parseFields<Value>(schema: z.ZodType<Value>, data: unknown): Value {
  const result = schema.safeParse(data, { error: inPlainWords });
  if (result.success) return result.data;
  const problems = result.error.issues.flatMap((issue) =>
    pathsOf(issue).map((path) => (path ? `${path}: ${issue.message}` : issue.message)),
  );
  throw new HooklineError('bad-request', problems.slice(0, MOST_NAMED).join('; '));
}

function pathsOf(issue: z.core.$ZodIssue): string[] {
  return issue.code === 'unrecognized_keys'
    ? issue.keys.map((key) => [...issue.path, key.slice(0, 100)].join('.'))
    : [issue.path.join('.')];
}

/** A schema's own words outrank these. */
export function inPlainWords(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      if (issue.input === undefined) return 'is missing';
      return `must be ${KINDS[issue.expected] ?? issue.expected}`;
    case 'too_small':
      if (issue.origin === 'string' && issue.minimum === 1) return 'must not be empty';
      return `must be ${issue.inclusive === false ? 'more than' : 'at least'} ${amountOf(issue.minimum, issue.origin)}`;
    case 'too_big':
      return `must be at most ${amountOf(issue.maximum, issue.origin)}`;
    case 'invalid_key':
      return 'has a name that is empty or too long';
    case 'unrecognized_keys':
      return `is not a field. The fields are ${fieldsOf(issue.inst).join(', ')}`;
    default:
      return undefined;
  }
}

function amountOf(limit: number | bigint, origin: string): string {
  const unit = origin === 'array' ? ' items' : origin === 'string' ? ' characters' : '';
  return String(limit) + unit;
}

function fieldsOf(schema: unknown): string[] {
  return Object.keys((schema as z.ZodObject).shape);
}
