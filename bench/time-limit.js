import { once } from 'node:events';

const interruption = new AbortController();
for (const name of ['SIGINT', 'SIGTERM'])
  process.on(name, () => interruption.abort(new Error('Interrupted')));

/** Aborts on Ctrl-C, so that servers are stopped and databases dropped even then. */
export const interrupted = interruption.signal;

/** A signal that aborts after `seconds`, or on Ctrl-C. */
export function timeLimit(seconds) {
  const limit = new AbortController();
  const reason = new Error(`Not done after ${Math.round(seconds)} s`);
  setTimeout(() => limit.abort(reason), seconds * 1000).unref();
  return AbortSignal.any([limit.signal, interrupted]);
}

/** The work's result, or the signal's reason as soon as it aborts, even if the work hangs. */
export function unlessAborted(signal, work) {
  const aborted = signal.aborted ? Promise.resolve() : once(signal, 'abort');
  return Promise.race([work, aborted.then(() => signal.throwIfAborted())]);
}
