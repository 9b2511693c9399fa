import { format } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { SECOND, systemClock } from './clock.js';
import type { Log } from './log.js';

/** Stops gracefully on the first SIGTERM or SIGINT; a second one, a moment later, ends the process. */
export function stopOnSignal(stop: () => Promise<void>, log: Log): void {
  let firstAt: number | undefined;
  const onSignal = (signal: NodeJS.Signals): void => {
    // Ctrl+C under npm arrives twice at once: from the terminal, and passed on by npm.
    if (firstAt !== undefined && systemClock.monotonic() - firstAt > SECOND) process.exit(1);
    if (firstAt !== undefined) return;
    firstAt = systemClock.monotonic();
    log.info({ signal }, 'Stopping');
    stop().then(
      () => process.exit(0),
      (err: unknown) => {
        log.error({ err }, 'Stopping failed');
        process.exit(1);
      },
    );
  };
  process.on('SIGTERM', onSignal).on('SIGINT', onSignal);
}

/** On a large machine V8 lets the heap grow fourfold between collections, though little of it is live. */
export function keepHeapTight(): void {
  setFlagsFromString('--heap-growing-percent=50');
  // Otherwise V8 treats request objects as long-lived after a burst, and frees them late.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // Few young objects survive, so extra threads would cost more CPU time than they save.
  setFlagsFromString('--no-parallel-scavenge');
}

/** botbuilder reports a bad token with `console.error`, which would break the log's lines. */
export function captureConsoleErrors(log: Log): void {
  console.error = (...parts: unknown[]) =>
    log.debug({ text: format(...parts) }, 'A library wrote to the console');
}
