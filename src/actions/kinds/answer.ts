import { TIMED_OUT } from '../../cards/answer-lines.js';
import { summaryOf } from '../../cards/summary.js';
import { ANSWER_FIELD, ANSWER_VERB } from '../../model/answer.js';
import type { Action, AnswerButton } from '../../model/button.js';
import type { Click } from '../../model/click.js';
import type { Timer } from '../../model/timer.js';
import { answersRefreshJobs, checkAnswer } from '../../rules/questions.js';
import { HooklineError } from '../../runtime/errors.js';
import type { Write } from '../../store/write.js';
import { isObject, type JsonObject } from '../../text/json.js';
import type { ButtonKind, ButtonParts } from '../button-kind.js';
import { readInput } from '../input-values.js';

const MAX_INPUT_BYTES = 16 * 1024;
const MAX_LINE_LENGTH = 300;

/** A question's button, or a sender's own Action.Submit or Action.Execute. The sender fetches the answers. */
export function answerKind({ store }: ButtonParts): ButtonKind {
  return {
    verb: ANSWER_VERB,
    whenUnknown: 'This button has expired.',
    async load(sent) {
      const id = sent[ANSWER_FIELD];
      const action = typeof id === 'string' && (await store.actions.answerButton(id));
      if (!action) return undefined;
      const { callback: button, postId, hookId, messageId } = action;
      const actionId = `${postId} ${button.place}`;
      return {
        identity: { actionId, hookId, messageId, button: summaryOf(button.title) },
        inputs: button.inputs.map(({ field }) => sent[field]),
        action,
        prepare({ click }) {
          const inputs = enteredIn(button, sent);
          const write = (tx: Write): Promise<void> => addAnswer(tx, click, action, inputs);
          return { write, detail: 'Your answer is recorded.' };
        },
      };
    },
  };
}

/** The hook is locked, so of two answers at once only one is the first. */
async function addAnswer(
  tx: Write,
  click: Click,
  action: Action<AnswerButton> & { postId: string },
  inputs: Map<string, string>,
): Promise<void> {
  const { callback: button, hookId, postId } = action;
  const answer = {
    action: click.button,
    data: dataOf(button, inputs),
    user: { id: click.userId, name: click.userName },
    at: new Date(tx.now).toISOString(),
    line: lineOf(click.userName, button, inputs),
  };
  const totals = await tx.answers.totals(hookId, postId);
  checkAnswer(answer, action, totals, tx.now);
  await tx.answers.add(click, postId, totals.count + 1, answer);
  const summary = `${click.userName} answered “${click.button}”`;
  tx.enqueue(...answersRefreshJobs(hookId, await tx.copies.asking(postId), { summary }));
  tx.announce('answer', postId);
}

/** Handles a question's timer: takes the buttons off its cards, if nobody has answered. */
export async function timeOutQuestion(tx: Write, timer: Timer<'question'>): Promise<void> {
  const { hookId, data: postId } = timer;
  if ((await tx.answers.totals(hookId, postId)).first) return;
  const news = { summary: TIMED_OUT, timedOut: true };
  tx.enqueue(...answersRefreshJobs(hookId, await tx.copies.asking(postId), news));
}

/** Only the card's own inputs are taken from the click: a client can be made to send anything. */
function enteredIn({ inputs }: AnswerButton, sent: JsonObject): Map<string, string> {
  const entered = inputs.flatMap((input) => {
    const value = readInput(input, sent);
    return Object.hasOwn(sent, input.field) ? [[input.id, value] as const] : [];
  });
  if (Buffer.byteLength(JSON.stringify(entered)) > MAX_INPUT_BYTES)
    throw new HooklineError('too-large', 'An answer takes at most 16 KB. Please shorten it.');
  return new Map(entered);
}

/** Merges the inputs into the button's data. Data that is not an object goes under the name `value`. */
function dataOf({ data }: AnswerButton, inputs: Map<string, string>): unknown {
  if (inputs.size === 0) return data;
  return { ...(isObject(data) ? data : { value: data }), ...Object.fromEntries(inputs) };
}

function lineOf(name: string, button: AnswerButton, inputs: Map<string, string>): string {
  const shown = button.inputs
    .filter(({ id, isSecret }) => !isSecret && inputs.get(id))
    .map(({ id, label }) => `${label.replace(/:\s*$/, '')}: ${inputs.get(id) ?? ''}`);
  return summaryOf([`${name} answered “${button.title}”`, ...shown].join(' · '), MAX_LINE_LENGTH);
}
