import type { CardAnswer } from '../model/answer.js';
import type { Hook } from '../model/hook.js';
import { HooklineError } from '../runtime/errors.js';
import type { Service } from '../service/service.js';

export interface AskOptions {
  /** The buttons. Default: Approve and Reject. */
  choices?: readonly string[];
  /** Seconds, or a duration such as `30m`. Default: an hour. */
  timeout?: number | string;
  /** Details to show below the question. */
  text?: string;
  /** A repeat is not asked again, and gets the first one's answer. */
  idempotencyKey?: string;
}

export interface Chosen extends Pick<CardAnswer, 'user' | 'at'> {
  choice: string;
}

export interface Asked {
  hook: Hook;
  id: string;
}

export async function postQuestion(
  { hooks }: Service,
  reference: string,
  question: string,
  { choices = ['Approve', 'Reject'], timeout = '1h', text, idempotencyKey }: AskOptions,
): Promise<Asked> {
  const { readQuestion } = await import('../formats/question.js');
  const payload = { question, choices, timeout, text };
  // Here, since a faulty one might be posted as some other format.
  readQuestion(payload);
  const hook = await hooks.find(reference);
  return { hook, id: await hooks.post(hook.id, payload, { idempotencyKey }) };
}

/** Undefined if the question times out. */
export async function firstAnswer(
  { waiters }: Service,
  { hook, id }: Asked,
): Promise<Chosen | undefined> {
  try {
    const [answer] = await waiters.wait(hook, id, Infinity);
    return answer && { ...(answer.data as { choice: string }), user: answer.user, at: answer.at };
  } catch (error) {
    if (error instanceof HooklineError && error.code === 'gone') return undefined;
    throw error;
  }
}
