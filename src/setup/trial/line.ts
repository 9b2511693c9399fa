import type { TrialAnswer, TrialCall, TrialFault, TrialResults } from '../../model/trial.js';
import { SECOND, type Clock } from '../../runtime/clock.js';
import { messageOf } from '../../runtime/errors.js';

const TRIES = 3;
const LONGEST_PAUSE = 30 * SECOND;
/** Teams' codes are single words. Whatever else stands in their place may be anything. */
const PLAIN_CODE = /^([A-Z][A-Za-z]{1,49}|AADSTS\d{1,8})$/;

export type Send = (call: TrialCall) => Promise<TrialAnswer>;

export class CallFailed extends Error {
  override readonly name = 'CallFailed';

  /** With no fault, it was Hookline that did not answer. */
  constructor(
    message: string,
    readonly fault?: TrialFault,
  ) {
    super(message);
  }

  /** Whether Teams may have done it all the same. */
  get isUncertain(): boolean {
    return !this.fault || this.fault.cause === 'no-answer' || (this.fault.status ?? 0) >= 500;
  }
}

/** The doctor's calls to the server. Only what is safe to repeat is tried again. */
export class Line {
  private answers: string[] = [];

  constructor(
    private readonly send: Send,
    private readonly clock: Clock,
  ) {}

  /** `signal` ends the retries, and never a call: its answer may name something to remove. */
  async call<Call extends TrialCall>(
    call: Call,
    signal?: AbortSignal,
  ): Promise<TrialResults[Call['do']]> {
    const isPost = call.do === 'post' || call.do === 'tell';
    for (let tries = 1; ; tries++) {
      const outcome = await this.once(call);
      if (!(outcome instanceof CallFailed)) return outcome.result as TrialResults[Call['do']];
      const { fault, isUncertain } = outcome;
      this.answers.push(fault ? answerOf(fault) : 'no answer from Hookline');
      const pause = Math.max(SECOND, fault?.retryInMs ?? 0);
      const mayRepeat = fault?.cause === 'throttled' || (isUncertain && !isPost);
      if (!mayRepeat || tries === TRIES || pause > LONGEST_PAUSE) throw outcome;
      await this.clock.sleep(pause, signal);
      if (signal?.aborted) throw outcome;
    }
  }

  /** The refusals since this was last asked, in words that are safe to publish. */
  takeAnswers(): string[] {
    return [...new Set(this.answers.splice(0))];
  }

  private async once(call: TrialCall): Promise<{ result: unknown } | CallFailed> {
    try {
      const answer = await this.send(call);
      return 'fault' in answer ? new CallFailed(answer.fault.detail, answer.fault) : answer;
    } catch (error) {
      return new CallFailed(messageOf(error));
    }
  }
}

export function answerOf({ cause, status, code = '' }: TrialFault): string {
  return [status ?? cause, PLAIN_CODE.test(code) && code].filter(Boolean).join(' ');
}
