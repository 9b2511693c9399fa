import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { Command } from 'commander';
import { HooklineError, messageOf } from '../runtime/errors.js';

export const convertCommand = new Command('convert')
  .description('turn a payload into a Workflows envelope on stdout, with warnings on stderr')
  .argument('[file]', 'the payload (default: stdin)')
  .option('--name <name>', 'a name to show at the top of the card, as a hook’s would be')
  .option('--charset <name>', 'the payload’s encoding, when it is not UTF-8 (default: guessed)')
  .action(async (file: string | undefined, options: { name?: string; charset?: string }) => {
    const { convert } = await import('../formats/convert.js');
    const { envelope, warnings } = convert(await readInput(file), options);
    for (const warning of warnings) console.warn(`warning: ${warning.replace(/\p{Cc}/gu, ' ')}`);
    console.log(JSON.stringify(envelope, null, 2));
  });

async function readInput(file: string | undefined): Promise<Buffer> {
  try {
    return await (file === undefined || file === '-' ? buffer(process.stdin) : readFile(file));
  } catch (error) {
    throw new HooklineError('not-found', `Cannot read the payload: ${messageOf(error)}`);
  }
}
