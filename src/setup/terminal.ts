import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { HooklineError } from '../runtime/errors.js';
import type { Prompt } from './questions.js';

/** Asks until the answer will do. */
export function terminalPrompt(
  input: NodeJS.ReadableStream,
  output: NodeJS.WritableStream,
): Prompt {
  return async ({ text, rule, accepts, isSecret }) => {
    const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
    // Made before the question shows, since this is what turns the terminal's own echo off.
    const lines = createInterface({ input, output: isSecret ? nowhere : output, terminal: true });
    try {
      output.write(`${text}\n`);
      lines.prompt();
      for await (const line of lines) {
        if (accepts(line.trim())) return line.trim();
        output.write(`It must be ${rule}.\n`);
        lines.prompt();
      }
    } finally {
      lines.close();
    }
    throw new HooklineError('bad-request', 'Stopped. Nothing was written.');
  };
}
