import { HooklineError } from '../errors.js';
import { toPayload } from '../formats/payload.js';
import { randomToken } from '../secrets.js';
import type { Backlogs } from '../store/backlogs.js';
import type { Place } from '../store/directory.js';
import type { Hook, HookStore } from '../store/hooks.js';
import type { MessageKeys } from '../store/outbox.js';
import type { Intake } from './intake.js';
import { applyRules, type RulesChange } from './rules.js';

const MAX_NAME_LENGTH = 64;

export interface HookRequest {
  name: string;
  createdBy: string;
  /** Where the bot posts. With `workflowUrl` there is none. */
  place?: Place;
  workflowUrl?: string;
  rules?: RulesChange;
}

/** A hook's life, the same for chat commands and the API. */
export class Hooks {
  constructor(
    private readonly store: HookStore,
    private readonly backlogs: Backlogs,
    private readonly intake: Intake,
    private readonly publicUrl: string,
  ) {}

  /** The hook has no URL until `issueUrl` or `redeemTicket` makes one. */
  async create({ name: typed, place, rules = {}, ...rest }: HookRequest): Promise<Hook> {
    const name = typed.replace(/[\s\p{Cc}]+/gu, ' ').trim();
    if (name === '' || name.length > MAX_NAME_LENGTH) {
      throw new HooklineError(
        'bad-request',
        `A hook’s name takes 1 to ${MAX_NAME_LENGTH} characters.`,
      );
    }
    if (place?.goneReason) throw new HooklineError('gone', place.goneReason);
    const id = await this.store.create({
      ...rest,
      name,
      rules: applyRules(rules),
      spaceId: place?.spaceId ?? null,
      conversationId: place?.id ?? null,
    });
    if (!id)
      throw new HooklineError('conflict', `This team or chat already has a hook named “${name}”.`);
    return this.get(id);
  }

  async get(id: string): Promise<Hook> {
    const [hook] = await this.store.list({ ids: [id] });
    if (!hook) throw new HooklineError('not-found', 'There is no such hook.');
    return hook;
  }

  list(spaceIds?: string[]): Promise<Hook[]> {
    return this.store.list({ spaceIds });
  }

  /** A hook of the place's team or chat. With no name, the place's only hook. */
  async named(place: Place, name: string | undefined): Promise<Hook> {
    const found = await this.store.list({
      spaceIds: [place.spaceId],
      name: name?.replace(/\s+/g, ' '),
    });
    const [hook, other] = name
      ? found
      : found.filter(({ conversationId }) => conversationId === place.id);
    if (hook && !other) return hook;
    const problem = name ? `There is no hook named “${name}” here.` : 'Add the name of the hook.';
    throw new HooklineError('not-found', `${problem} “hook list” shows them all.`);
  }

  async change(
    hook: Hook,
    { paused, ...change }: RulesChange & { paused?: boolean },
  ): Promise<Hook> {
    // The rules first, so that a resumed backlog goes out by the new ones.
    await this.store.changeRules(hook.id, change);
    if (paused !== undefined) await this.backlogs.setPaused(hook, paused);
    return this.get(hook.id);
  }

  /** The only moment at which a URL exists in full. Earlier ones end after `graceMs`. */
  async issueUrl(hook: Hook, graceMs = 0): Promise<string> {
    const token = randomToken();
    await this.store.replaceToken(hook.id, token, graceMs);
    return this.urlOf(token);
  }

  retireUrl(hook: Hook): Promise<void> {
    return this.store.replaceToken(hook.id, undefined);
  }

  /** A ticket may be shown to anyone: only `userId` can turn it into a URL. */
  async issueTicket(hook: Hook, userId: string): Promise<string> {
    const ticket = randomToken().slice(0, 20);
    await this.store.setTicket(hook.id, ticket, userId);
    return ticket;
  }

  async redeemTicket(ticket: string, userId: string): Promise<{ hook: Hook; url: string }> {
    const token = randomToken();
    const id = await this.store.redeemTicket(ticket, userId, token);
    if (!id) {
      const rule = 'A URL is shown once, and only to the person who asked for it.';
      throw new HooklineError(
        'forbidden',
        `${rule} “hook rotate” and the hook’s name makes a new one.`,
      );
    }
    return { hook: await this.get(id), url: this.urlOf(token) };
  }

  /** Takes the same way as a sender's post, and gives the message's id. */
  test(hook: Hook): Promise<string> {
    const payload = { title: 'Test message', text: 'This hook works.', themeColor: '2EB886' };
    return this.intake.accept(
      hook,
      { bytes: Buffer.from(toPayload(payload).json) },
      { kind: 'card' },
    );
  }

  /** Queues its failed and discarded messages again, or the one with `messageId`, and gives how many. */
  async retry(hook: Hook, messageId?: string): Promise<number> {
    if (hook.goneReason) throw new HooklineError('gone', `${hook.goneReason} Mend that first.`);
    return messageId === undefined
      ? this.backlogs.replay(hook)
      : Number(await this.backlogs.replayOne(hook, messageId));
  }

  /** Sets aside all that waits, and gives how many. They can still be replayed. */
  discard(hook: Hook): Promise<number> {
    return this.backlogs.discard(hook);
  }

  /** Posts from inside the process, through the hook with this id, URL or name. */
  async post(reference: string, payload: unknown, keys: MessageKeys): Promise<string> {
    const token = /\/hook\/(\w+)$/.exec(reference)?.[1];
    const found = token
      ? [await this.intake.hookFor(token)]
      : await this.store.list({ ids: [reference] });
    const [hook, other] = found.length > 0 ? found : await this.store.list({ name: reference });
    if (!hook) throw new HooklineError('not-found', `There is no hook “${reference}”.`);
    if (other)
      throw new HooklineError('conflict', `Several hooks are named “${reference}”: use the id.`);
    return this.intake.accept(hook, { bytes: Buffer.from(toPayload(payload).json) }, keys);
  }

  /** What it has already acknowledged is still delivered, unless it is paused or told to discard. */
  async remove(hook: Hook, { discard = false } = {}): Promise<void> {
    await this.store.remove(hook.id);
    if (discard || (await this.store.get(hook.id))?.paused) await this.discard(hook);
  }

  private urlOf(token: string): string {
    return `${this.publicUrl}/hook/${token}`;
  }
}
