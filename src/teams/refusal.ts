import { z } from 'zod';
import type { Answer } from '../net/outbound.js';
import { retryTimeOf } from '../net/retry-after.js';
import { tryParseJson } from '../text/json.js';

const errorBody = z.object({
  error: z.object({ code: z.string().optional(), message: z.string().optional() }).optional(),
  message: z.string().optional(),
});
const nestedBody = z.object({ subCode: z.string(), details: z.string().optional() });

/** A call was reset, timed out or found no server. */
export class NoAnswer extends Error {
  override readonly name = 'NoAnswer';
}

/** The bot got no token, or may not send it to this address. */
export class CannotSignIn extends Error {
  override readonly name = 'CannotSignIn';
}

/** An answer from Microsoft that is not a success. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly status: number;
  readonly code: string | undefined;
  private readonly retryAfter: string | undefined;

  constructor(service: string, answer: Answer) {
    const { code, detail } = readError(answer.text);
    super(
      [`${service} answered ${answer.status}`, code, detail && `(${detail})`]
        .filter(Boolean)
        .join(' '),
    );
    this.status = answer.status;
    this.code = code;
    this.retryAfter = answer.header('retry-after');
  }

  /** When `Retry-After`, in seconds or as a date, allows the next try. */
  retryAt(now: number): number | undefined {
    return retryTimeOf(this.retryAfter, now);
  }
}

/** Whether an edit or a reply was refused because its message is deleted. Teams has two answers. */
export function isDeletion(error: unknown): error is Refusal {
  return error instanceof Refusal && meansDeleted(error);
}

export function meansDeleted({ status, code }: { status?: number; code?: string }): boolean {
  return status === 404 || (status === 403 && code === 'ServiceError');
}

function readError(text: string): { code?: string; detail?: string } {
  const body = errorBody.safeParse(tryParseJson(text)).data;
  // MessageWritesBlocked comes as JSON inside the `message` string.
  const nested = nestedBody.safeParse(tryParseJson(body?.message ?? '')).data;
  const detail = nested ? nested.details : (body?.error?.message ?? body?.message ?? text);
  return {
    code: nested?.subCode ?? body?.error?.code?.replaceAll(' ', ''),
    detail: detail?.slice(0, 300),
  };
}
