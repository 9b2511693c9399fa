import { randomUUID } from 'node:crypto';
import { toPayload } from '../formats/payload.js';
import type { AlertmanagerCredential } from '../model/alertmanager-url.js';
import { PROGRAM, type Actor } from '../model/audit.js';
import { assertExpected, type ExpectedValues } from '../model/expected-values.js';
import { MAX_NAME_LENGTH, tidyName, type Hook, type HookSettings } from '../model/hook.js';
import type { Place } from '../model/place.js';
import type { Proof } from '../model/proof.js';
import type { RulesChange, RulesPatch } from '../model/rules.js';
import { withRules } from '../rules/hook-settings.js';
import { HooklineError } from '../runtime/errors.js';
import { randomToken } from '../runtime/secrets.js';
import type { RetryWrite } from '../store/database/retry-write.js';
import type { HookFilter } from '../store/hooks/hooks.js';
import type { Store } from '../store/store.js';
import type { Write } from '../store/write.js';
import type { Audit } from './audit.js';
import { assertNotDeclared } from './declared.js';
import type { Intake, MessageKeys, PostOptions } from './intake.js';
import type { Access } from './managers.js';
import { removeHook, writeHook } from './write-hook.js';

export interface HookRequest {
  name: string;
  createdBy: string;
  /** The Entra object id of the hook's creator, who is told if the hook loses its channel. */
  creatorId?: string;
  /** The channel or chat that the bot posts to. A hook with a `workflowUrl` has none. */
  place?: Place;
  workflowUrl?: string;
  rules?: RulesChange;
  /** The rights of the person who asks. Without them, every hook's name counts as taken. */
  access?: Access;
  /** For the audit trail, which otherwise names `createdBy` as a program. */
  by?: Actor;
}

/** Manages hooks, in the same way for chat commands and the API. `by` is whom the audit trail names. */
export class Hooks {
  constructor(
    private readonly store: Store,
    private readonly intake: Intake,
    private readonly publicUrl: string,
    private readonly audit: Audit,
    /** For writes that the caller cannot simply repeat, because they take a name or end a URL. */
    private readonly retryWrite: RetryWrite,
  ) {}

  /** The hook has no URL until `issueUrl` or `redeemTicket` makes one. */
  async create(request: HookRequest): Promise<Hook> {
    const { place, rules = {}, access, createdBy, by = { ...PROGRAM, name: createdBy } } = request;
    const name = tidyName(request.name);
    if (name === '' || name.length > MAX_NAME_LENGTH) {
      throw new HooklineError(
        'bad-request',
        `A hook’s name takes 1 to ${MAX_NAME_LENGTH} characters.`,
      );
    }
    if (place?.goneReason) throw new HooklineError('gone', place.goneReason);
    const namesakes = place ? await this.store.hooks.list({ spaceIds: [place.spaceId], name }) : [];
    // Only visible hooks count, or the error would reveal a hook in a channel that the person is not in.
    const isTaken = (access ? await access.visible(namesakes) : namesakes).length > 0;
    const id = randomUUID();
    const wanted = { ...request, id, name, sharesName: namesakes.length > 0 };
    const insert = async (tx: Write): Promise<boolean> => {
      // If the insert fails, an earlier try of this write may have committed the same hook.
      if (!(await tx.hooks.insert(wanted))) return (await tx.hooks.get(id)) !== undefined;
      await writeHook(tx, id, (before) => withRules(before, rules));
      return true;
    };
    if (isTaken || !(await this.retryWrite(() => this.store.write([], insert))))
      throw new HooklineError('conflict', `This team or chat already has a hook named “${name}”.`);
    const hook = await this.retryWrite(() => this.get(id));
    await this.audit.record(hook, { action: 'created' }, by);
    return hook;
  }

  async get(id: string): Promise<Hook> {
    const [hook] = await this.list({ ids: [id] });
    if (!hook) throw new HooklineError('not-found', 'There is no such hook.');
    return hook;
  }

  /** A removed hook is listed for as long as it has queued messages. */
  list(filter: HookFilter = {}): Promise<Hook[]> {
    return this.store.hooks.list({ ...filter, removed: 'with-backlog' });
  }

  async change(
    hook: Hook,
    { paused, expected, ...change }: RulesPatch & { paused?: boolean },
    by?: Actor,
  ): Promise<Hook> {
    // The rules are saved first, so that a resumed backlog is sent under the new ones.
    await this.changeSettings(hook, (before) => withRules(before, change), by, expected);
    if (paused !== undefined && (await this.store.backlogs.setPaused(hook, paused)))
      await this.audit.record(hook, { action: paused ? 'paused' : 'resumed' }, by);
    return this.get(hook.id);
  }

  /** With neither a secret nor a proof, the URL is enough. */
  async setProof(
    hook: Hook,
    { secret, proof, expected }: { secret?: string; proof?: Proof; expected?: ExpectedValues },
    by?: Actor,
  ): Promise<void> {
    const change = { signingSecret: secret ?? null, proof: proof ?? null };
    await this.changeSettings(hook, (before) => ({ ...before, ...change }), by, expected);
  }

  async setAlertmanagerCredential(
    hook: Hook,
    credential: AlertmanagerCredential | undefined,
    by?: Actor,
  ): Promise<void> {
    const alertmanagerCredential = credential ?? null;
    await this.changeSettings(hook, (before) => ({ ...before, alertmanagerCredential }), by);
  }

  /** Returns a new URL, which cannot be read again later. Earlier URLs stop working after `graceMs`. */
  async issueUrl(hook: Hook, graceMs = 0): Promise<string> {
    assertNotDeclared(hook);
    const token = randomToken();
    await this.retryWrite(() =>
      this.store.write([hook.id], (tx) => tx.tokens.replace(hook.id, token, graceMs)),
    );
    return this.urlOf(token);
  }

  /** Issues a new URL for an existing hook, and records that in the audit trail. */
  async rotate(hook: Hook, graceMs: number, by?: Actor): Promise<string> {
    const url = await this.issueUrl(hook, graceMs);
    await this.audit.record(hook, { action: 'rotated' }, by);
    return url;
  }

  async retireUrl(hook: Hook, by?: Actor): Promise<void> {
    assertNotDeclared(hook);
    await this.store.write([hook.id], (tx) => tx.tokens.replace(hook.id, undefined));
    await this.audit.record(hook, { action: 'rotated' }, by);
  }

  /** A ticket may be shown to anyone: only `userId` can turn it into a URL. */
  async issueTicket(hook: Hook, userId: string): Promise<string> {
    const ticket = randomToken().slice(0, 20);
    await this.store.tokens.setTicket(hook.id, ticket, userId);
    return ticket;
  }

  async redeemTicket(
    ticket: string,
    userId: string,
    access: Access,
  ): Promise<{ hook: Hook; url: string }> {
    // The person may have left the channel since they got the ticket.
    for (const { conversationId } of await this.store.hooks.list({ ticket }))
      await access.require(conversationId, 'manage');
    const token = randomToken();
    const id = await this.retryWrite(() =>
      this.store.write([], (tx) => tx.tokens.redeemTicket(ticket, userId, token)),
    );
    if (!id) {
      const rule = 'A URL is shown once, and only to the person who asked for it.';
      throw new HooklineError(
        'forbidden',
        `${rule} “hook rotate” and the hook’s name makes a new one.`,
      );
    }
    return { hook: await this.retryWrite(() => this.get(id)), url: this.urlOf(token) };
  }

  /** Posts a test message, ignoring the hook's routes and mute, and returns the message's id. */
  test(hook: Hook): Promise<string> {
    const payload = { title: 'Test message', text: 'This hook works.', themeColor: '2EB886' };
    const unrouted = { ...hook, mutedUntil: null, rules: { ...hook.rules, routes: [] } };
    return this.accept(unrouted, payload, { kind: 'card' });
  }

  /** Queues the failed and discarded messages again, or only those with `ids`. Returns how many. */
  async retry(hook: Hook, ids?: string | string[], by?: Actor): Promise<number> {
    if (hook.goneReason) throw new HooklineError('gone', `${hook.goneReason} Mend that first.`);
    let count = ids === undefined ? await this.store.backlogs.replay(hook) : 0;
    for (const id of [ids ?? []].flat())
      count += Number(await this.store.backlogs.replayOne(hook, id));
    await this.audit.record(hook, { action: 'retried', count }, by);
    return count;
  }

  /** Discards the queued messages, and returns how many. They can still be retried. */
  async discard(hook: Hook, by?: Actor): Promise<number> {
    const count = await this.store.backlogs.discard(hook);
    await this.audit.record(hook, { action: 'discarded', count }, by);
    return count;
  }

  /** Posts from inside the process, through the hook with this id, URL or name. */
  async post(reference: string, payload: unknown, keys: MessageKeys): Promise<string> {
    return this.accept(await this.find(reference), payload, keys);
  }

  /** The hook with this id, URL or name. */
  async find(reference: string): Promise<Hook> {
    const token = /\/hook\/(\w+)$/.exec(reference)?.[1];
    const found = token
      ? [await this.intake.hookFor(token)]
      : await this.store.hooks.list({ ids: [reference] });
    const [hook, other] =
      found.length > 0 ? found : await this.store.hooks.list({ name: reference });
    if (!hook) throw new HooklineError('not-found', `There is no hook “${reference}”.`);
    if (other)
      throw new HooklineError('conflict', `Several hooks are named “${reference}”: use the id.`);
    return hook;
  }

  /** The hook's queued messages are still delivered, unless the hook is paused or `discard` is set. */
  async remove(hook: Hook, { discard = false } = {}, by?: Actor): Promise<void> {
    assertNotDeclared(hook);
    if (await this.store.write([hook.id], (tx) => removeHook(tx, hook.id)))
      await this.audit.record(hook, { action: 'removed' }, by);
    if (discard || (await this.store.hooks.get(hook.id))?.paused) await this.discard(hook, by);
  }

  /** `change` sees the settings as they are under the hook's lock, so two changes cannot undo each other. */
  private async changeSettings(
    hook: Hook,
    change: (before: HookSettings) => HookSettings,
    by: Actor | undefined,
    expected: ExpectedValues = {},
  ): Promise<void> {
    assertNotDeclared(hook);
    const checked = (before: HookSettings): HookSettings => {
      assertExpected(before, expected);
      return change(before);
    };
    const fields = await this.store.write([hook.id], (tx) => writeHook(tx, hook.id, checked));
    await this.audit.record(hook, { action: 'changed', fields }, by);
  }

  private async accept(hook: Hook, payload: unknown, options: PostOptions): Promise<string> {
    const bytes = Buffer.from(toPayload(payload).json);
    return (await this.intake.accept(hook, { bytes }, options)).id;
  }

  private urlOf(token: string): string {
    return `${this.publicUrl}/hook/${token}`;
  }
}

export function assertNotRemoved({ removed, name }: Hook): void {
  if (removed) {
    throw new HooklineError(
      'not-found',
      `The hook “${name}” is removed. What still waits in it can only be read or discarded.`,
    );
  }
}
