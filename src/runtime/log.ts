import { pino, type DestinationStream } from 'pino';
import pretty from 'pino-pretty';
import { codeOf, messageOf } from './errors.js';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** The part of pino that Hookline uses; `console` fits too. */
export type Log = Record<
  Exclude<LogLevel, 'silent'>,
  (fields: Record<string, unknown>, message: string) => void
>;

/** JSON lines, or coloured text when standard output is a terminal. */
export function createLog(level: LogLevel, destination?: DestinationStream): Log {
  const terminal = (): DestinationStream | undefined =>
    process.stdout.isTTY ? pretty({ singleLine: true, sync: true }) : undefined;
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    destination ?? terminal(),
  );
}

/** Errors from HTTP and database clients carry requests, headers and rows: copy none of that. */
function describeError(error: unknown): Record<string, string | undefined> {
  return {
    message: messageOf(error),
    code: codeOf(error),
    stack: error instanceof Error ? error.stack : undefined,
  };
}
