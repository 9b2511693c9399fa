import { VERSION } from '../../runtime/package-info.js';
import { failed, ok, skipped, type Finding, type Result } from '../finding.js';
import { explain, REPORT_IT } from './fixes.js';
import { CallFailed, Line, type Send } from './line.js';
import { Posts } from './posts.js';
import { STEPS } from './steps.js';
import type { Trial, TrialOptions } from './trial.js';

/** Tries the tenant through a running server, step by step, and then removes what it posted. */
export class TrialRun {
  private readonly line: Line;
  readonly posts: Posts;

  constructor(
    send: Send,
    private readonly options: TrialOptions,
  ) {
    this.line = new Line(send, options.clock);
    this.posts = new Posts(this.line, options.channelId, options.signal);
  }

  async run(tell: (result: Result) => void): Promise<void> {
    const { line, posts, options } = this;
    const { channelId, signal, clock } = options;
    const attempt = async (
      part: string,
      fix: string,
      work: () => Promise<Finding>,
    ): Promise<unknown> => {
      const startedAt = clock.monotonic();
      let failure: unknown;
      const finding = await work().catch((error: unknown) =>
        failed(explain((failure = error), fix)),
      );
      const elapsed = Math.round(clock.monotonic() - startedAt);
      const time = finding.verdict === 'skipped' ? [] : [`${elapsed} ms`];
      const facts = [...(finding.facts ?? []), ...line.takeAnswers(), ...time];
      tell([part, { ...finding, facts }]);
      return failure;
    };

    const begun: { trial?: Trial } = {};
    await attempt('Channel', `Check the bot’s credentials. ${REPORT_IT}`, async () => {
      const server = await line.call({ do: 'begin', channelId }, signal);
      begun.trial = { ...options, ...server, line, posts };
      return checkChannel(begun.trial);
    });
    const { trial } = begun;
    if (!trial) {
      tell(['The rest', skipped('It needs the server and the channel.')]);
      return;
    }

    try {
      let isShutOut = false;
      for (const { part, fix, onlyReads, run } of STEPS) {
        if (signal.aborted) break;
        if (isShutOut && !onlyReads) {
          tell([part, skipped('The bot cannot post here.')]);
          continue;
        }
        const failure = await attempt(part, fix, () => run(trial));
        if (part === 'Post') isShutOut = shutsOut(failure);
      }
      if (signal.aborted) tell(['The rest', skipped('Interrupted.')]);
    } finally {
      await attempt('Clean-up', REPORT_IT, () => posts.removeAll());
    }
  }
}

function checkChannel({ version, engine, isChannel, goneReason }: Trial): Finding {
  const kind = isChannel ? 'channel' : 'chat';
  const finding = goneReason
    ? failed(
        `Hooks do not post there. ${goneReason}\nAdd the app again, and mention the bot there.`,
      )
    : ok(`The server knows this ${kind}.`);
  const server = version === VERSION ? [] : [`server ${version}`];
  return { ...finding, facts: [kind, engine, ...server] };
}

function shutsOut(failure: unknown): boolean {
  const cause = failure instanceof CallFailed ? failure.fault?.cause : undefined;
  return cause === 'credentials' || cause === 'shut-out';
}
