import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { textMessage } from '../cards/card.js';
import type { Quote } from '../commands/context.js';
import { proxyEnvForLocalTeams } from '../config/proxy-settings.js';
import { readSettings } from '../config/settings.js';
import { LATE, SECOND, systemClock, within, type Clock } from '../runtime/clock.js';
import { createLog } from '../runtime/log.js';
import { startLocalTeams, type LocalTeams } from '../sandbox/teams/local-teams.js';
import type { Person, Room, RoomMessage } from '../sandbox/teams/model.js';
import { PEOPLE } from '../sandbox/teams/workspace.js';
import { loadConfig } from '../service/config-file.js';
import { startService, type Service } from '../service/service.js';
import { isObject } from '../text/json.js';
import type { App } from './app.js';
import type { Asked } from './ask.js';
import { internalsOf } from './internals.js';
import { findButton, readMessages, type Answer } from './test-answer.js';

/** How often to check whether a handler that has not ended is waiting in `app.ask`. */
const LOOK_AGAIN = 25;

export interface TestOptions {
  /** Read for `HOOKLINE_CONFIG`, each `secretEnv` and the proxy settings. Default: the process's. */
  env?: Readonly<Record<string, string | undefined>>;
}

export interface SayOptions {
  user?: { name?: string; aadObjectId?: string };
  /** An outgoing webhook is only ever in a channel. */
  in?: 'channel' | 'groupChat' | 'personal';
  /** The message or messages to quote. A string is a quote's text. */
  quote?: string | Quote | (string | Quote)[];
}

export interface TestDoor {
  /** Mentions the app, and resolves once it has said everything, late answers included. */
  say(text: string, options?: SayOptions): Promise<Answer>;
}

export interface TestTeams {
  bot: TestDoor;
  webhook: TestDoor;
  teamId: string;
  /** Makes a hook in the channel, for `app.post`, and gives its URL. */
  addHook(name: string): Promise<string>;
  /** What has been posted since the last answer, once the outbox is empty. */
  posts(): Promise<Answer>;
  stop(): Promise<void>;
}

/** Runs an app against a local Teams, with real signatures and a database of its own. */
export async function testApp(app: App, options: TestOptions = {}): Promise<TestTeams> {
  const internals = internalsOf(app);
  if (internals.running) throw new Error('The app is already running.');
  const { env = process.env } = options;
  const config = loadConfig(env);
  const proxyEnv = proxyEnvForLocalTeams(env);
  const clock = new SkippingClock();
  const teams = await startLocalTeams(clock);
  const dataDir = mkdtempSync(join(tmpdir(), 'hookline-'));
  const settings = readSettings({
    ...proxyEnv,
    ...teams.env,
    PORT: '0',
    HOOKLINE_DATA_DIR: dataDir,
    HOOKLINE_ACTION_ALLOW: '127.0.0.1, localhost',
  });
  const log = internals.options.log ?? createLog('error');
  const service = await startService({
    settings,
    config,
    log,
    clock,
    botToken: teams.botToken,
    own: internals,
  });
  internals.running = {
    service,
    async stop() {
      await service.stop();
      await teams.stop();
      rmSync(dataDir, { recursive: true, force: true });
    },
  };

  const tester = new Tester(teams, service, clock, internals.questions);
  await tester.install();
  return {
    bot: { say: (text, how) => tester.say('tellBot', text, how) },
    webhook: { say: (text, how) => tester.say('tellWebhook', text, { ...how, in: 'channel' }) },
    teamId: tester.rooms.channel.id,
    addHook: (name) => tester.addHook(name),
    posts: () => tester.answer(PEOPLE.member),
    stop: () => app.stop(),
  };
}

/** Jumps ahead between messages, so that tests do not wait for Teams' rate limits. */
class SkippingClock implements Clock {
  private skipped = 0;
  now = (): number => Date.now() + this.skipped;
  monotonic = (): number => systemClock.monotonic() + this.skipped;
  sleep = (ms: number, signal?: AbortSignal): Promise<void> => systemClock.sleep(ms, signal);

  skip(): void {
    this.skipped += 2 * SECOND;
  }
}

class Tester {
  readonly rooms: Record<Room['type'], Room>;
  private heard: RoomMessage[] = [];
  /** Settles once every request so far has had its response. */
  private requests: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly teams: LocalTeams,
    private readonly service: Service,
    private readonly clock: SkippingClock,
    private readonly questions: ReadonlySet<Promise<Asked>>,
  ) {
    const { workspace, client } = teams;
    client.appUrl = service.url;
    this.rooms = {
      channel: workspace.addTeam('Team'),
      groupChat: workspace.addGroupChat('Chat'),
      personal: workspace.addPersonalChat(PEOPLE.member, 'Personal'),
    };
    workspace.on('message', (message) => {
      if (message.author.kind !== 'person') this.heard.push(message);
    });
  }

  async install(): Promise<void> {
    await this.teams.client.install(this.rooms.channel);
    this.heard = [];
  }

  async addHook(name: string): Promise<string> {
    const { hooks, store } = this.service;
    return hooks.issueUrl(
      await hooks.create({
        name,
        place: await store.directory.place(this.rooms.channel.id),
        createdBy: 'a test',
      }),
    );
  }

  async say(
    how: 'tellBot' | 'tellWebhook',
    text: string,
    { user, in: type = 'channel', quote = [] }: SayOptions = {},
  ): Promise<Answer> {
    const from = { ...PEOPLE.member, ...user };
    const quotes = [quote].flat().map((given, index): Quote => {
      const known = typeof given === 'string' ? { text: given } : given;
      return { ...known, messageId: known.messageId ?? String(this.clock.now() + index) };
    });
    this.clock.skip();
    await this.request(this.teams.client[how]({ room: this.rooms[type], text, from, quotes }));
    return this.answer(from);
  }

  async answer(from: Person, toast?: string): Promise<Answer> {
    await Promise.allSettled(this.questions);
    const idle = this.requests.then(() => this.service.idle());
    while ((await within(LOOK_AGAIN, idle)) === LATE) if (await this.awaitsPress()) break;
    const heard = this.heard.splice(0);
    const messages = [
      ...heard.map(({ content }) => content),
      ...(toast ? [textMessage(toast)] : []),
    ];
    return {
      ...readMessages(messages),
      press: (title, inputs) => this.press(heard, from, title, inputs),
    };
  }

  /** The response to a request, unless its handler asks a question and so waits for the test. */
  private async request<Response>(sent: Promise<Response>): Promise<Response | undefined> {
    const earlier = new Set(this.questions);
    this.requests = Promise.allSettled([this.requests, sent]);
    for (;;) {
      const response = await within(LOOK_AGAIN, sent);
      if (response !== LATE) return response;
      if ([...this.questions].some((question) => !earlier.has(question))) return undefined;
    }
  }

  /** Whether the app has open questions, all of them on show and none answered. */
  private async awaitsPress(): Promise<boolean> {
    const { answers, lanes } = this.service.store;
    const ids = (await Promise.allSettled(this.questions)).flatMap((posting) =>
      posting.status === 'fulfilled' ? posting.value.id : [],
    );
    for (const id of ids) if ((await answers.latest(id)).lines.length > 0) return false;
    return ids.length > 0 && !(await lanes.haveWork());
  }

  private async press(
    heard: RoomMessage[],
    from: Person,
    title: string,
    inputs = {},
  ): Promise<Answer> {
    const message = heard.findLast(({ content }) => findButton(content, title));
    const button = message && findButton(message.content, title);
    if (!message || !button) throw new Error(`The answer has no button "${title}".`);
    this.clock.skip();
    const data = { ...(isObject(button.data) && button.data), ...inputs };
    const { body } =
      (await this.request(this.teams.client.press(message, { ...button, data }, from))) ?? {};
    return this.answer(
      from,
      isObject(body) && typeof body.value === 'string' ? body.value : undefined,
    );
  }
}
