import { threadIdOf } from '../model/conversation-id.js';
import type { Place } from '../model/place.js';
import type {
  Begun,
  Posted,
  TrialAnswer,
  TrialCall,
  TrialFault,
  TrialMember,
} from '../model/trial.js';
import type { Background } from '../runtime/background.js';
import { SECOND } from '../runtime/clock.js';
import { HooklineError, messageOf } from '../runtime/errors.js';
import { VERSION } from '../runtime/package-info.js';
import type { Vault } from '../runtime/secrets.js';
import type { Channels } from '../teams/channels.js';
import type { Connector, Member, Region, Sent } from '../teams/connector.js';
import { NoAnswer, Refusal } from '../teams/refusal.js';
import { explainRefusedCredentials } from '../teams/sign-in-fixes.js';
import { classifyError } from './classify-error.js';
import type { Core } from './core.js';
import { RateLimited } from './pacing/pacer.js';

const HANDLE = 'doctor';

interface TrialDeskOptions extends Core {
  connector: Connector;
  channels: Channels;
  vault: Vault;
  url: string;
  background: Background;
}

type Location = [region: Region, threadId: string, activityId: string];

/**
 * Makes the doctor's calls to Teams with the server's own credentials and pacing, and returns Teams'
 * answers unchanged. No state is kept between calls, so any replica can take the next call.
 */
export class TrialDesk {
  private readonly notedAt = new Map<string, number>();

  constructor(private readonly options: TrialDeskOptions) {}

  async answer(call: TrialCall): Promise<TrialAnswer> {
    try {
      return { result: (await this.make(call)) ?? null };
    } catch (error) {
      if (error instanceof HooklineError && error.code === 'bad-request') throw error;
      return { fault: faultOf(error, this.options.clock.now()) };
    }
  }

  /** Records a press of the doctor's button, and returns the text to show to the person. */
  async press(trialId: unknown): Promise<string> {
    return (await this.options.store.trialSigns.note(String(trialId), 'pressed'))
      ? 'The press arrived.'
      : 'This check is over.';
  }

  /** Records that the bot's endpoint refused a request. Anyone can cause a refusal, hence the limit. */
  noteRefusal(error: unknown): void {
    const { store, background, clock } = this.options;
    const code = error instanceof HooklineError ? error.code : undefined;
    if (code !== 'unauthorized' && code !== 'forbidden') return;
    if (clock.monotonic() - (this.notedAt.get(code) ?? -Infinity) < SECOND) return;
    this.notedAt.set(code, clock.monotonic());
    background.run(store.trialSigns.noteForAll(code));
  }

  private async make(call: TrialCall): Promise<unknown> {
    const { connector, channels, store } = this.options;
    if (call.do === 'signs') return store.trialSigns.of(call.trialId);
    if (call.do === 'edit') return connector.update(...this.open(call.handle), call.message);
    if (call.do === 'delete') return connector.delete(...this.open(call.handle));

    const place = await channels.find(call.channelId);
    switch (call.do) {
      case 'begin':
        return this.begin(place);
      case 'post':
        return this.posted(place, await this.post(place, call));
      case 'tell': {
        const chatId = await connector.openChat(place, call.userId);
        return this.posted(place, await connector.send(place, chatId, call.message));
      }
      case 'list': {
        const [first] = (await connector.members(place, place.id)).members;
        return first && memberOf(first);
      }
      case 'find':
        return memberOf(await connector.member(place, place.id, call.userId));
    }
  }

  private async begin({ kind, goneReason }: Place): Promise<Begun> {
    const { store, url } = this.options;
    return {
      trialId: await store.trialSigns.begin(),
      version: VERSION,
      engine: store.database.engine,
      publicUrl: url,
      isChannel: kind === 'team',
      goneReason,
    };
  }

  private post(place: Place, { message, rootId }: TrialCall & { do: 'post' }): Promise<Sent> {
    const { connector } = this.options;
    if (place.kind !== 'team') return connector.send(place, place.id, message);
    return rootId
      ? connector.send(place, threadIdOf(place.id, rootId), message)
      : connector.startThread(place, place.id, message);
  }

  private posted({ serviceUrl, tenantId }: Region, { threadId, activityId }: Sent): Posted {
    if (!threadId || !activityId) return { activityId: null, handle: null };
    const location: Location = [{ serviceUrl, tenantId }, threadId, activityId];
    const sealed = this.options.vault.seal(HANDLE + JSON.stringify(location));
    return { activityId, handle: sealed.toString('base64url') };
  }

  private open(handle: string): Location {
    try {
      const text = this.options.vault.open(Buffer.from(handle, 'base64url'));
      if (text.startsWith(HANDLE)) return JSON.parse(text.slice(HANDLE.length)) as Location;
    } catch {
      // A handle that cannot be decrypted gets the same error as any other wrong handle.
    }
    throw new HooklineError('bad-request', 'handle: is not one that a post of the doctor’s gave.');
  }
}

function memberOf({ id, name, userPrincipalName }: Member): TrialMember {
  return { id, name: name ?? null, signInName: userPrincipalName ?? null };
}

function faultOf(error: unknown, now: number): TrialFault {
  const detail = messageOf(error);
  if (error instanceof RateLimited)
    return { cause: 'throttled', detail, retryInMs: error.readyAt - now };
  if (error instanceof NoAnswer) return { cause: 'no-answer', detail };
  if (error instanceof HooklineError && error.code === 'not-found')
    return { cause: 'unknown-channel', detail };

  const refusal = error instanceof Refusal ? error : undefined;
  const answer = { detail, status: refusal?.status, code: refusal?.code };
  const kind = classifyError(error);
  if (kind === 'wait') {
    const code = answer.code ?? /AADSTS\d+/.exec(detail)?.[0];
    const isUnlisted = detail.includes('HOOKLINE_SERVICE_URLS');
    const fix = isUnlisted ? `${detail}. Add it, and restart.` : explainRefusedCredentials(error);
    return { ...answer, cause: 'credentials', code, detail: fix };
  }
  if (refusal?.status === 429)
    return { ...answer, cause: 'throttled', retryInMs: (refusal.retryAt(now) ?? now) - now };
  return { ...answer, cause: kind === 'gone' ? 'shut-out' : 'other' };
}
