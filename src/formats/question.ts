import { z } from 'zod';
import type { Element } from '../cards/card.js';
import { frame } from '../cards/frame.js';
import { summaryOf } from '../cards/summary.js';
import { CardTemplate } from '../cards/template.js';
import questionTemplate from '../cards/templates/question.json' with { type: 'json' };
import { DURATION_EXAMPLES, parseDuration } from '../model/duration.js';
import { DAY, SECOND } from '../runtime/clock.js';
import { parseOrRefuse } from '../runtime/errors.js';
import { isObject, tryParseJson } from '../text/json.js';
import type { Format } from './post.js';
import { withoutFiles } from './posted-files.js';

/** No question's JSON is longer, however it is escaped. */
const MAX_JSON_LENGTH = 64 * 1024;
const TIMEOUT_RULE = `must be seconds or a duration ${DURATION_EXAMPLES}, from 1 s to 30 days`;

const template = new CardTemplate(questionTemplate);

const choice = z.coerce.string().trim().min(1, 'is empty').max(100, 'takes at most 100 characters');
const schema = z.object({
  question: z.string().trim().min(1, 'is empty').max(1000, 'takes at most 1,000 characters'),
  text: z.string().max(4000, 'takes at most 4,000 characters').nullish(),
  choices: z.preprocess(
    choicesOf,
    z
      .array(choice)
      .min(1, 'needs at least one')
      .max(12, 'takes at most 12')
      .refine((all) => new Set(all).size === all.length, 'must all differ'),
  ),
  timeout: z.preprocess(
    millisecondsOf,
    z
      .number(TIMEOUT_RULE)
      .min(SECOND, TIMEOUT_RULE)
      .max(30 * DAY, TIMEOUT_RULE)
      .optional(),
  ),
});

/** With its `timeout` in milliseconds. */
export type Question = z.infer<typeof schema>;

/** `{"question": …, "choices": […]}`: a button for each choice, until the first answer. */
export const question: Format = {
  name: 'a question',

  matches: ({ raw }) => isQuestion(raw),

  read(payload) {
    payload.rest();
    const { question: asked, text, choices } = readQuestion(payload.raw);
    const summary = summaryOf(asked);
    return {
      summary,
      traits: () => ({ format: 'question', title: summary }),
      draw({ sender, icon, isClosed }) {
        const data = { question: asked, text, choices: choices.map((choice) => ({ choice })) };
        const { body, actions } = template.expand(data) as Record<'body' | 'actions', Element[]>;
        return [frame({ sender, icon, body, actions: isClosed ? [] : actions })];
      },
    };
  },
};

/** Refuses a faulty one, with the name of each wrong field. */
export function readQuestion(given: unknown): Question {
  return parseOrRefuse(schema, given);
}

/** When a stored post takes no more answers, if it is a question. Infinity without a time-out. */
export function closingTimeOf(payload: string, postedAt: number): number | undefined {
  const value =
    payload.length <= MAX_JSON_LENGTH &&
    payload.includes('choices') &&
    withoutFiles(tryParseJson(payload));
  const asked = isQuestion(value) ? schema.safeParse(value).data : undefined;
  return asked && postedAt + Math.ceil(asked.timeout ?? Infinity);
}

/** A payload with other fields too, such as a survey tool's, is data to be shown. */
function isQuestion(value: unknown): boolean {
  if (!isObject(value) || typeof value.question !== 'string') return false;
  return (
    [value.choices].flat().every(isWord) &&
    Object.keys(value).every((key) => Object.hasOwn(schema.shape, key))
  );
}

/** A form has only text: a JSON list, or titles between commas, or lines from a repeated field. */
function choicesOf(given: unknown): unknown {
  if (typeof given !== 'string') return given;
  const list = tryParseJson(given);
  return Array.isArray(list) && list.every(isWord) ? list : given.trim().split(/,\n*|\n+/);
}

function isWord(item: unknown): boolean {
  return typeof item === 'string' || typeof item === 'number';
}

function millisecondsOf(given: unknown): unknown {
  if (typeof given === 'number') return given * SECOND;
  if (typeof given !== 'string') return given ?? undefined;
  return /^\s*[\d.]+\s*$/.test(given) ? Number(given) * SECOND : (parseDuration(given) ?? given);
}
