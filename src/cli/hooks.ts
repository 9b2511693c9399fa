import { Argument, Command, InvalidArgumentError } from 'commander';
import type { PollView } from '../http/api/feed-views.js';
import type { ChannelView, HookView, MessageView, Page } from '../http/api/views.js';
import { SCHEMES } from '../model/proof.js';
import { HooklineError } from '../runtime/errors.js';
import { isObject, type JsonObject } from '../text/json.js';
import { parseLenientJson } from '../text/lenient-json.js';
import { ApiClient } from './api-client.js';
import { readText } from './read-text.js';
import { readRoutesOption } from './routes-option.js';
import { formatTable } from './table.js';

type WithUrl = HookView & { url: string; limitations?: string[] };

export const hooksCommand = new Command('hooks')
  .description('manage the hooks of a running Hookline, with HOOKLINE_ADMIN_TOKEN')
  .option('--server <url>', 'its address (default: HOOKLINE_PUBLIC_URL, or PORT on this machine)')
  .option('--json', 'print the API’s answer');

interface FeedFlags {
  feed?: string;
  feedEvery?: number;
}

/** What the flags leave out stays as it is `now`. */
function feedOf({ feed, feedEvery }: FeedFlags, now?: HookView['feed']): object | null | undefined {
  if (feed === undefined && feedEvery === undefined) return undefined;
  if (feed === 'off') return null;
  return { url: feed ?? now?.url, everySeconds: feedEvery ?? now?.everySeconds };
}

const options = (): { server?: string; json?: boolean } => hooksCommand.opts();
const api = (): ApiClient => new ApiClient(options().server);

function print<Result>(result: Result, asText: (result: Result) => string): void {
  console.log(options().json ? JSON.stringify(result, null, 2) : asText(result));
}

function printUrl(hook: WithUrl): void {
  print(hook, ({ url }) => url);
  console.warn('Copy this URL now: it is not stored and cannot be shown again.');
  for (const limitation of hook.limitations ?? []) console.warn(`Through Workflows: ${limitation}`);
}

/** A removed hook's name may have been taken again. Then the name means the new one, unless `removedFirst`. */
async function pathOf(idOrName: string, { removedFirst = false } = {}): Promise<string> {
  const { items } = await api().call<Page<HookView>>('GET', '/hooks');
  const found = items.filter(
    ({ id, name }) => id === idOrName || name.toLowerCase() === idOrName.toLowerCase(),
  );
  const preferred = found.filter(({ status }) => (status === 'removed') === removedFirst);
  // A namesake in another team is another hook altogether, so neither is meant more than the other.
  const isOneTeam = found.every(({ teamId }) => teamId === found[0]?.teamId);
  const [hook, other] = preferred.length > 0 && (isOneTeam || !removedFirst) ? preferred : found;
  if (hook && !other) return `/hooks/${hook.id}`;
  const problem = hook
    ? 'Several hooks have that name: use the id.'
    : `There is no hook “${idOrName}”.`;
  throw new HooklineError('not-found', `${problem} “hookline hooks list” shows them all.`);
}

hooksCommand
  .command('channels')
  .description('list the conversations that the bot has met')
  .action(async () => {
    print(await api().call<Page<ChannelView>>('GET', '/channels'), ({ items }) =>
      formatTable([
        ['TEAM OR CHAT', 'CHANNEL', 'ID'],
        ...items.map(({ teamName, name, id }) => [teamName, name, id]),
      ]),
    );
  });

hooksCommand
  .command('list')
  .description('list all hooks')
  .action(async () => {
    print(await api().call<Page<HookView>>('GET', '/hooks'), ({ items }) =>
      formatTable([
        ['ID', 'NAME', 'CHANNEL', 'STATUS', 'WAITING'],
        ...items.map((hook) => [
          hook.id,
          hook.name,
          hook.channelName ?? hook.channelId ?? '(Workflows)',
          [
            hook.status,
            hook.mutedUntil && `muted until ${hook.mutedUntil}`,
            hook.feedStatus?.error && 'feed failing',
          ]
            .filter(Boolean)
            .join(', '),
          hook.backlog,
        ]),
      ]),
    );
  });

hooksCommand
  .command('add <name>')
  .description('make a hook and print its URL')
  .option('--channel <id>', 'where the bot posts; see “hookline hooks channels”')
  .option('--team <id>', 'the team of a channel that the bot has not met, to find it at once')
  .option('--workflow-url <url>', 'post through this Power Automate flow in place of the bot')
  .option('--feed <url>', 'follow this RSS, Atom or JSON feed')
  .option('--feed-every <seconds>', 'how often to read it (default: 900)', Number)
  .action(
    async (
      name: string,
      {
        channel,
        team,
        workflowUrl,
        ...flags
      }: { channel?: string; team?: string; workflowUrl?: string } & FeedFlags,
    ) => {
      printUrl(
        await api().call<WithUrl>('POST', '/hooks', {
          name,
          channelId: channel,
          teamId: team,
          workflowUrl,
          feed: feedOf(flags),
        }),
      );
    },
  );

hooksCommand
  .command('test <hook>')
  .description('post a test card')
  .action(async (hook: string) => {
    print(
      await api().call<{ id: string }>('POST', `${await pathOf(hook)}/test`),
      ({ id }) => `Queued as ${id}.`,
    );
  });

hooksCommand
  .command('rotate <hook>')
  .description('replace a hook’s URL and print the new one')
  .option('--keep-old <hours>', 'let the old URL work for this long', Number, 0)
  .action(async (hook: string, { keepOld }: { keepOld: number }) => {
    printUrl(
      await api().call<WithUrl>('POST', `${await pathOf(hook)}/rotate`, {
        keepOldForHours: keepOld,
      }),
    );
  });

hooksCommand
  .command('remove <hook>')
  .description('delete a hook')
  .option('--discard', 'do not post what still waits')
  .action(async (hook: string, { discard }: { discard?: boolean }) => {
    const path = await pathOf(hook);
    await api().call('DELETE', discard ? `${path}?discard=true` : path);
    print({ removed: true }, () => 'Removed.');
    // It is there only for as long as something waits.
    const left = await api()
      .call<HookView>('GET', path)
      .catch(() => undefined);
    if (left)
      console.warn(
        `${left.backlog} waiting will still be posted. “hookline hooks discard ${left.id}” stops that.`,
      );
  });

hooksCommand
  .command('discard <hook>')
  .description('do not post what waits; “retry” brings it back')
  .action(async (hook: string) => {
    const path = await pathOf(hook, { removedFirst: true });
    print(
      await api().call<{ discarded: number }>('POST', `${path}/discard`),
      ({ discarded }) => `Discarded ${discarded}.`,
    );
  });

hooksCommand
  .command('retry <hook>')
  .description('queue its failed and discarded messages again')
  .action(async (hook: string) => {
    print(
      await api().call<{ replayed: number }>('POST', `${await pathOf(hook)}/retry`),
      ({ replayed }) => `Queued ${replayed} again.`,
    );
  });

hooksCommand
  .command('mute <hook> <duration...>')
  .description('log its posts without posting them, for a time such as 2h')
  .action(async (hook: string, words: string[]) => {
    const body = { duration: words.join(' ') };
    print(
      await api().call<{ mutedUntil: string }>('POST', `${await pathOf(hook)}/mute`, body),
      ({ mutedUntil }) => `Muted until ${mutedUntil}.`,
    );
  });

hooksCommand
  .command('unmute <hook>')
  .description('end a mute')
  .action(async (hook: string) => {
    await api().call('DELETE', `${await pathOf(hook)}/mute`);
    print({ mutedUntil: null }, () => 'Not muted any more.');
  });

interface ProofOptions {
  secretFile?: string;
  topic?: string[];
}

hooksCommand
  .command('proof')
  .description('require a signature or token of its senders, and print the secret')
  .argument('<hook>')
  .addArgument(new Argument('[scheme]', 'the one way to give it').choices([...SCHEMES, 'off']))
  .option('--secret-file <file>', 'the secret that the sender has already, or - for stdin')
  .option('--topic <arn...>', 'for sns: the topics that may post')
  .action(async (hook: string, scheme: string | undefined, { secretFile, topic }: ProofOptions) => {
    const path = `${await pathOf(hook)}/signing-secret`;
    if (scheme === 'off') {
      await api().call('DELETE', path);
      print({ signed: false }, () => 'The URL is enough now.');
      return;
    }
    const body = {
      scheme,
      secret: secretFile && readText(secretFile, 'the secret'),
      topicArns: topic,
    };
    print(await api().call<{ secret?: string }>('PUT', path, body), ({ secret }) =>
      secret && !secretFile ? secret : 'Required.',
    );
  });

hooksCommand
  .command('poll <hook>')
  .description('read its feed now')
  .action(async (hook: string) => {
    const polled = await api().call<PollView>('POST', `${await pathOf(hook)}/poll`);
    if (polled.error)
      throw new HooklineError('unavailable', `The feed could not be read. ${polled.error}`);
    print(polled, ({ posted, waiting }) => `Queued ${posted} new, and ${waiting} more to come.`);
  });

interface SetOptions extends FeedFlags {
  routes?: string;
  reminders?: boolean;
  expectEvery?: number | 'off';
  alertmanagerUrl?: string;
}

function secondsOrOff(text: string): number | 'off' {
  if (text === 'off') return text;
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a number of seconds, or “off”.');
  return Number(text);
}

/** A flag outranks the same field in the JSON or the file. */
function changeOf(rules: string | undefined, flags: SetOptions): JsonObject {
  const { routes, reminders, expectEvery, alertmanagerUrl } = flags;
  const flagged = Object.entries({ reminders, expectEverySeconds: expectEvery, alertmanagerUrl })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, value === 'off' ? null : value] as const);
  if (
    rules === undefined &&
    routes === undefined &&
    feedOf(flags) === undefined &&
    flagged.length === 0
  )
    throw new HooklineError('bad-request', 'Say what to change: see “hookline hooks set --help”.');
  const typed = parseLenientJson(rules ?? '{}');
  if (!isObject(typed))
    throw new HooklineError(
      'bad-request',
      'The rules must be a JSON object. A list of routes goes after --routes.',
    );
  return {
    ...typed,
    ...(routes !== undefined && readRoutesOption(routes)),
    ...Object.fromEntries(flagged),
  };
}

hooksCommand
  .command('set <hook> [rules]')
  .description('change its rules, given as flags or as JSON such as \'{"paused":true}\'')
  .option('--routes <file>', 'replace its routes: a YAML or JSON file, - for stdin, or JSON itself')
  .option('--reminders', 'reply when a firing alert is sent again')
  .option('--no-reminders', 'stay silent then')
  .option(
    '--expect-every <seconds>',
    'alert when it hears nothing for this long, or “off”',
    secondsOrOff,
  )
  .option('--alertmanager-url <url>', 'where its Silence buttons make silences, or “off”')
  .option('--feed <url>', 'the feed that it follows, or “off”')
  .option('--feed-every <seconds>', 'how often to read that', Number)
  .action(async (hook: string, rules: string | undefined, flags: SetOptions) => {
    const change = changeOf(rules, flags);
    const path = await pathOf(hook);
    if (feedOf(flags) !== undefined)
      change.feed = feedOf(flags, (await api().call<HookView>('GET', path)).feed);
    print(await api().call<HookView>('PATCH', path, change), () => 'Changed.');
  });

hooksCommand
  .command('messages <hook>')
  .alias('status')
  .description('show what became of the latest messages')
  .action(async (hook: string) => {
    print(
      await api().call<Page<MessageView>>('GET', `${await pathOf(hook)}/messages`),
      ({ items }) =>
        formatTable([
          ['RECEIVED', 'STATUS', 'SUMMARY', 'REASON', 'TO'],
          ...items.map((message) => [
            message.createdAt,
            message.status,
            message.summary.slice(0, 50),
            message.error,
            message.person ?? message.channelId,
          ]),
        ]),
    );
  });
