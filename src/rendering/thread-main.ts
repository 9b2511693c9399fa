import { HooklineError, type ErrorCode } from '../runtime/errors.js';
import { jobs, type JobName } from './jobs.js';

export interface Task {
  name: JobName;
  input: unknown;
}

export type TaskResult = { output: unknown } | { refusal: { code: ErrorCode; message: string } };

/** What a worker thread runs. A thrown error would lose its code on the way back. */
export default function run({ name, input }: Task): TaskResult {
  try {
    return { output: jobs[name](input as never) };
  } catch (error) {
    if (!(error instanceof HooklineError)) throw error;
    return { refusal: { code: error.code, message: error.message } };
  }
}

/** Answers once the thread has loaded its code. */
export function ready(): void {}
