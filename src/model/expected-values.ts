import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { HooklineError } from '../runtime/errors.js';
import type { HookSettings } from './hook.js';

const list = z.array(z.unknown()).optional();

/**
 * The values that a caller last read, of fields that a change replaces whole. With them, a change
 * cannot undo one that someone else has made in between.
 */
export const expectedValues = z.strictObject({
  routes: list,
  senderAppIds: list,
  buttons: z.strictObject({ users: list, hosts: list }).optional(),
  signed: z.boolean().optional(),
  proof: z.unknown().optional(),
});

export type ExpectedValues = z.infer<typeof expectedValues>;

/** Throws a conflict that names each field which no longer has its expected value. */
export function assertExpected(
  { rules, signingSecret, proof }: HookSettings,
  expected: ExpectedValues,
): void {
  const fields: [name: string, expected: unknown, stored: unknown][] = [
    ['routes', expected.routes, rules.routes],
    ['senderAppIds', expected.senderAppIds, rules.senderAppIds],
    ['buttons.users', expected.buttons?.users, rules.buttons.users],
    ['buttons.hosts', expected.buttons?.hosts, rules.buttons.hosts],
    ['signed', expected.signed, signingSecret !== null || proof !== null],
    ['proof', expected.proof, proof],
  ];
  const changed = fields
    .filter(([, value, stored]) => value !== undefined && !isDeepStrictEqual(value, stored))
    .map(([name]) => name);
  if (changed.length === 0) return;
  throw new HooklineError(
    'conflict',
    `Nothing was saved, because someone else has changed this hook (${changed.join(', ')}). Start again from its current settings.`,
  );
}
