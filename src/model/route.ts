import { z } from 'zod';
import { isPerson, MAX_PERSON_LENGTH, tagOf } from './person.js';

export const MAX_ROUTES = 100;
const MAX_CONDITIONS = 20;
const MAX_LISTED = 20;
const WEEK_SECONDS = 7 * 24 * 3600;
const PLACEHOLDER = /^\{([^{}]+)\}$/;

/** The label that `{name}` stands for. */
export function placeholderOf(who: string): string | undefined {
  return PLACEHOLDER.exec(who)?.[1]?.trim().toLowerCase();
}

function people(isValid: (who: string) => boolean, error: string): z.ZodType<string[]> {
  const who = z
    .string()
    .trim()
    .max(MAX_PERSON_LENGTH)
    .refine((text) => isValid(text) || placeholderOf(text) !== undefined, error);
  return z.array(who, 'must be a list').max(MAX_LISTED);
}

const mention = people(
  (who) => isPerson(who) || tagOf(who) !== undefined,
  'must be a sign-in name such as ada@example.com, an Entra object id, tag:NAME:ID or {label}',
);
const direct = people(
  isPerson,
  'must be a sign-in name such as ada@example.com, an Entra object id or {label}',
);

// YAML reads `code: 500` and `draft: true` as a number and a flag.
const pattern = z.union([z.string().max(200), z.number(), z.boolean()]).transform(String);
const patterns = z.union([pattern, z.array(pattern).min(1).max(50)], {
  error: 'must be a text of up to 200 characters, or a list of 1 to 50 of them',
});

const route = z
  .strictObject({
    when: z
      .record(z.string().trim().min(1).max(100), patterns)
      .refine((all) => Object.keys(all).length <= MAX_CONDITIONS, `takes ${MAX_CONDITIONS} labels`)
      .optional(),
    drop: z.boolean().optional(),
    channels: z.array(z.string().trim().min(1).max(256)).max(MAX_LISTED).optional(),
    mention: mention.optional(),
    direct: direct.optional(),
    escalate: z
      .strictObject({
        afterSeconds: z.number().int().min(1).max(WEEK_SECONDS),
        mention: mention.refine((list) => list.length > 0, 'must name someone'),
      })
      .optional(),
    continue: z.boolean().optional(),
  })
  .superRefine(({ drop, channels, mention, direct, escalate }, context) => {
    const effects = Object.entries({ channels, mention, direct, escalate: escalate?.mention });
    for (const [field] of effects.filter(([, list]) => drop && list?.length))
      context.addIssue({ code: 'custom', path: [field], message: 'has no effect with drop' });
    if (channels?.length === 0 && mention?.length)
      context.addIssue({ code: 'custom', path: ['mention'], message: 'needs a channel' });
  });

export const routes = z.array(route).max(MAX_ROUTES);

/** Where the posts with certain labels go, and who is told of them. */
export type Route = z.infer<typeof route>;
export type Escalation = NonNullable<Route['escalate']>;
