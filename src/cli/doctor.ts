import { Command, InvalidArgumentError } from 'commander';
import type { Mentioned } from '../cards/mentions.js';
import { loadEnvironment } from '../config/environment.js';
import { tagOf } from '../model/person.js';
import type { TrialAnswer } from '../model/trial.js';
import { SECOND, systemClock } from '../runtime/clock.js';
import { HooklineError, messageOf } from '../runtime/errors.js';
import { failed, type Result } from '../setup/finding.js';
import { ApiClient, commandOutbound } from './api-client.js';
import { DEFAULT_ZIP } from './package.js';
import { findSandbox } from './sandbox-probe.js';

const INDENT = 26;
const LONGEST_WAIT = 3600;
const INTERRUPTED = 130;
const TRIAL_FLAGS = ['server', 'user', 'tag', 'thread', 'wait'];

interface Flags {
  zip: string;
  channel?: string;
  server?: string;
  user?: string;
  tag?: Mentioned;
  thread?: string;
  wait: number;
}

export const doctorCommand: Command = new Command('doctor')
  .description('check the settings, database, bot credentials, public URL and manifest')
  .option('--zip <file>', 'the app package to compare with the settings', DEFAULT_ZIP)
  .option('--channel <id>', 'then try Teams itself there, through the running server', parseId)
  .option('--server <url>', 'its address (default: HOOKLINE_PUBLIC_URL, or PORT on this machine)')
  .option('--user <name>', 'your sign-in name, to mention and write to you', parseId)
  .option('--tag <tag>', 'mention this tag, given as tag:NAME:GRAPH-ID', parseTag)
  .option('--thread <id>', 'reply in this thread, which an outgoing webhook answered', parseId)
  .option('--wait <seconds>', 'for you to press a button; 0 skips it', parseWait, 120)
  .action(async (flags: Flags) => {
    const { zip, channel, server } = flags;
    const stray = TRIAL_FLAGS.find((name) => doctorCommand.getOptionValueSource(name) === 'cli');
    if (stray && !channel) throw new HooklineError('bad-request', `--${stray} needs --channel.`);

    const { diagnose } = await import('../setup/doctor.js');
    const sandbox = channel ? await findSandbox(server) : undefined;
    const results: Result[] = [];
    const tell = (result: Result): void => {
      const [part, { verdict, text }] = result;
      results.push(result);
      print(`${verdict.padEnd(9)}${part}`, text);
    };
    for await (const result of diagnose(loadEnvironment(), zip, Boolean(sandbox))) tell(result);

    let wasInterrupted = false;
    if (channel) {
      const { reportOf } = await import('../setup/trial/report.js');
      try {
        wasInterrupted = await tryChannel(
          new ApiClient(server, sandbox?.token),
          channel,
          flags,
          tell,
        );
      } catch (error) {
        tell(['Channel', failed(messageOf(error))]);
      }
      console.log('\nFor a bug report. It has no names, ids, addresses or secrets:\n');
      console.log(reportOf(results, Boolean(sandbox)));
    }
    const hasFailed = results.some(([, { verdict }]) => verdict === 'failed');
    // A token request that never answered would keep the process alive.
    process.stdout.write('', () => process.exit(wasInterrupted ? INTERRUPTED : Number(hasFailed)));
  });

/** Says whether it was interrupted. */
async function tryChannel(
  api: ApiClient,
  channelId: string,
  { user, tag, thread, wait }: Flags,
  tell: (result: Result) => void,
): Promise<boolean> {
  const { TrialRun } = await import('../setup/trial/run.js');
  const stop = new AbortController();
  let hasEntered = false;
  const trial = new TrialRun((call) => api.call<TrialAnswer>('POST', '/doctor', call), {
    channelId,
    user,
    tag,
    webhookThread: thread,
    waitMs: wait * SECOND,
    signal: stop.signal,
    clock: systemClock,
    outbound: commandOutbound(),
    prompt(text) {
      print('', text);
      if (process.stdin.isTTY) process.stdin.once('data', () => (hasEntered = true));
    },
    saysPressed: process.stdin.isTTY ? () => hasEntered : undefined,
  });
  onInterrupt(stop, () => print('', trial.posts.leftovers()));
  await trial.run(tell);
  return stop.signal.aborted;
}

/** The first interruption leaves time to clean up, and a second one does not. */
function onInterrupt(stop: AbortController, beforeExit: () => void): void {
  let firstAt: number | undefined;
  const interrupt = (): void => {
    // npm passes on a Ctrl-C that the terminal has sent here already.
    if (systemClock.monotonic() - (firstAt ??= systemClock.monotonic()) > SECOND) {
      beforeExit();
      process.exit(INTERRUPTED);
    }
    if (!stop.signal.aborted) print('', 'Removing what was posted. Ctrl-C again leaves it there.');
    stop.abort();
  };
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, interrupt);
  // As when the output is piped to `head`.
  process.stdout.on('error', () => stop.abort());
}

function print(label: string, text: string): void {
  console.log(label.padEnd(INDENT) + text.replaceAll('\n', `\n${' '.repeat(INDENT)}`));
}

/** A link that Teams gives has its ids percent-encoded. */
function parseId(text: string): string {
  const id = text.trim().replace(/%3A|%40/gi, decodeURIComponent);
  if (!id) throw new InvalidArgumentError('It is empty.');
  return id;
}

function parseTag(text: string): Mentioned {
  const tag = tagOf(text.trim());
  if (!tag) throw new InvalidArgumentError('Give it as in a route: tag:NAME:GRAPH-ID.');
  return { ...tag, type: 'tag' };
}

function parseWait(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > LONGEST_WAIT)
    throw new InvalidArgumentError(`Give a number of seconds, from 0 to ${LONGEST_WAIT}.`);
  return Number(text);
}
