import { randomUUID } from 'node:crypto';
import { toPayload } from '../formats/payload.js';
import type { AlertmanagerCredential } from '../model/alertmanager-url.js';
import { PROGRAM, type Actor } from '../model/audit.js';
import type { ExpectedValues } from '../model/expected-values.js';
import { MAX_NAME_LENGTH, tidyName, type Hook } from '../model/hook.js';
import type { Place } from '../model/place.js';
import type { Proof } from '../model/proof.js';
import { applyRules, type RulesChange, type RulesPatch } from '../model/rules.js';
import { HooklineError } from '../runtime/errors.js';
import { randomToken } from '../runtime/secrets.js';
import type { RetryWrite } from '../store/database/retry-write.js';
import type { HookFilter, HookStore } from '../store/hooks/hooks.js';
import type { TokenStore } from '../store/hooks/tokens.js';
import type { Backlogs } from '../store/queue/backlogs.js';
import type { Audit } from './audit.js';
import { assertNotDeclared } from './declared.js';
import type { Intake, MessageKeys, PostOptions } from './intake.js';
import type { Access } from './managers.js';

export interface HookRequest {
  name: string;
  createdBy: string;
  /** The Entra object id of the person who makes it. They are told if its channel is lost. */
  creatorId?: string;
  /** Where the bot posts. With `workflowUrl` there is none. */
  place?: Place;
  workflowUrl?: string;
  rules?: RulesChange;
  /** The rights of the person who asks. Without them, every hook's name counts as taken. */
  access?: Access;
  /** For the audit trail, which otherwise names `createdBy` as a program. */
  by?: Actor;
}

/** A hook's life, the same for chat commands and the API. `by` is whom the audit trail names. */
export class Hooks {
  constructor(
    private readonly store: HookStore,
    private readonly tokens: TokenStore,
    private readonly backlogs: Backlogs,
    private readonly intake: Intake,
    private readonly publicUrl: string,
    private readonly audit: Audit,
    /** For writes that the caller cannot simply repeat: they take a name, or end a URL. */
    private readonly retryWrite: RetryWrite,
  ) {}

  /** The hook has no URL until `issueUrl` or `redeemTicket` makes one. */
  async create({
    name: typed,
    place,
    rules = {},
    access,
    by,
    ...rest
  }: HookRequest): Promise<Hook> {
    const name = tidyName(typed);
    if (name === '' || name.length > MAX_NAME_LENGTH) {
      throw new HooklineError(
        'bad-request',
        `A hook’s name takes 1 to ${MAX_NAME_LENGTH} characters.`,
      );
    }
    if (place?.goneReason) throw new HooklineError('gone', place.goneReason);
    const namesakes = place ? await this.store.list({ spaceIds: [place.spaceId], name }) : [];
    // A refusal would tell them of a hook in a channel that they are not in.
    const isTaken = (access ? await access.visible(namesakes) : namesakes).length > 0;
    const wanted = {
      ...rest,
      id: randomUUID(),
      sharesName: namesakes.length > 0,
      name,
      rules: applyRules(rules),
      spaceId: place?.spaceId ?? null,
      conversationId: place?.id ?? null,
    };
    const id = !isTaken && (await this.retryWrite(() => this.store.create(wanted)));
    if (!id)
      throw new HooklineError('conflict', `This team or chat already has a hook named “${name}”.`);
    const hook = await this.retryWrite(() => this.get(id));
    await this.audit.record(
      hook,
      { action: 'created' },
      by ?? { ...PROGRAM, name: rest.createdBy },
    );
    return hook;
  }

  async get(id: string): Promise<Hook> {
    const [hook] = await this.list({ ids: [id] });
    if (!hook) throw new HooklineError('not-found', 'There is no such hook.');
    return hook;
  }

  /** A removed hook stays in sight for as long as its messages wait. */
  list(filter: HookFilter = {}): Promise<Hook[]> {
    return this.store.list({ ...filter, removed: 'with-backlog' });
  }

  async change(
    hook: Hook,
    { paused, ...change }: RulesPatch & { paused?: boolean },
    by?: Actor,
  ): Promise<Hook> {
    assertNotDeclared(hook);
    // The rules first, so that a resumed backlog goes out by the new ones.
    const fields = await this.store.changeRules(hook.id, change);
    await this.audit.record(hook, { action: 'changed', fields }, by);
    if (paused !== undefined && (await this.backlogs.setPaused(hook, paused)))
      await this.audit.record(hook, { action: paused ? 'paused' : 'resumed' }, by);
    return this.get(hook.id);
  }

  /** With neither a secret nor a proof, the URL is enough. */
  async setProof(
    hook: Hook,
    { secret, proof, expected }: { secret?: string; proof?: Proof; expected?: ExpectedValues },
    by?: Actor,
  ): Promise<void> {
    assertNotDeclared(hook);
    const fields = await this.store.setSigningSecret(hook.id, secret ?? null, proof, expected);
    await this.audit.record(hook, { action: 'changed', fields }, by);
  }

  async setAlertmanagerCredential(
    hook: Hook,
    credential: AlertmanagerCredential | undefined,
    by?: Actor,
  ): Promise<void> {
    assertNotDeclared(hook);
    const fields = await this.store.setAlertmanagerCredential(hook.id, credential);
    await this.audit.record(hook, { action: 'changed', fields }, by);
  }

  /** The only moment at which a URL exists in full. Earlier ones end after `graceMs`. */
  async issueUrl(hook: Hook, graceMs = 0): Promise<string> {
    assertNotDeclared(hook);
    const token = randomToken();
    await this.retryWrite(() => this.tokens.replace(hook.id, token, graceMs));
    return this.urlOf(token);
  }

  /** As `issueUrl`, for a hook that is not new: the audit trail tells of it. */
  async rotate(hook: Hook, graceMs: number, by?: Actor): Promise<string> {
    const url = await this.issueUrl(hook, graceMs);
    await this.audit.record(hook, { action: 'rotated' }, by);
    return url;
  }

  async retireUrl(hook: Hook, by?: Actor): Promise<void> {
    assertNotDeclared(hook);
    await this.tokens.replace(hook.id, undefined);
    await this.audit.record(hook, { action: 'rotated' }, by);
  }

  /** A ticket may be shown to anyone: only `userId` can turn it into a URL. */
  async issueTicket(hook: Hook, userId: string): Promise<string> {
    const ticket = randomToken().slice(0, 20);
    await this.tokens.setTicket(hook.id, ticket, userId);
    return ticket;
  }

  async redeemTicket(
    ticket: string,
    userId: string,
    access: Access,
  ): Promise<{ hook: Hook; url: string }> {
    // They may have left the channel since they asked.
    for (const { conversationId } of await this.store.list({ ticket }))
      await access.require(conversationId, 'manage');
    const token = randomToken();
    const id = await this.retryWrite(() => this.tokens.redeemTicket(ticket, userId, token));
    if (!id) {
      const rule = 'A URL is shown once, and only to the person who asked for it.';
      throw new HooklineError(
        'forbidden',
        `${rule} “hook rotate” and the hook’s name makes a new one.`,
      );
    }
    return { hook: await this.retryWrite(() => this.get(id)), url: this.urlOf(token) };
  }

  /** Takes the same way as a sender's post, but past routes and mute, and gives the message's id. */
  test(hook: Hook): Promise<string> {
    const payload = { title: 'Test message', text: 'This hook works.', themeColor: '2EB886' };
    const unrouted = { ...hook, mutedUntil: null, rules: { ...hook.rules, routes: [] } };
    return this.accept(unrouted, payload, { kind: 'card' });
  }

  /** Queues its failed and discarded messages again, or only those with `ids`, and gives how many. */
  async retry(hook: Hook, ids?: string | string[], by?: Actor): Promise<number> {
    if (hook.goneReason) throw new HooklineError('gone', `${hook.goneReason} Mend that first.`);
    let count = ids === undefined ? await this.backlogs.replay(hook) : 0;
    for (const id of [ids ?? []].flat()) count += Number(await this.backlogs.replayOne(hook, id));
    await this.audit.record(hook, { action: 'retried', count }, by);
    return count;
  }

  /** Sets aside all that waits, and gives how many. They can still be replayed. */
  async discard(hook: Hook, by?: Actor): Promise<number> {
    const count = await this.backlogs.discard(hook);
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
      : await this.store.list({ ids: [reference] });
    const [hook, other] = found.length > 0 ? found : await this.store.list({ name: reference });
    if (!hook) throw new HooklineError('not-found', `There is no hook “${reference}”.`);
    if (other)
      throw new HooklineError('conflict', `Several hooks are named “${reference}”: use the id.`);
    return hook;
  }

  /** What it has already acknowledged is still delivered, unless it is paused or told to discard. */
  async remove(hook: Hook, { discard = false } = {}, by?: Actor): Promise<void> {
    assertNotDeclared(hook);
    if (await this.tokens.removeHook(hook.id))
      await this.audit.record(hook, { action: 'removed' }, by);
    if (discard || (await this.store.get(hook.id))?.paused) await this.discard(hook, by);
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
