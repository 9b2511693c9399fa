import { z } from 'zod';
import { messageOf } from '../runtime/errors.js';

export function isEmpty(value: unknown): boolean {
  return value === null || (typeof value === 'string' && value.trim() === '');
}

export function unsetIfEmpty<Value>(schema: z.ZodType<Value>): z.ZodType<Value> {
  return z.preprocess((value) => (isEmpty(value) ? undefined : value), schema);
}

/** Text that `make` turns into something, or whose error becomes the line's message. */
export function made<Value>(make: (text: string) => Value): z.ZodType<Value> {
  return z.string().transform((text, context) => {
    try {
      return make(text);
    } catch (error) {
      context.addIssue(messageOf(error));
      return z.NEVER;
    }
  });
}
