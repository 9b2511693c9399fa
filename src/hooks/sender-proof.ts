import { randomBytes } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import type { Hook } from '../model/hook.js';
import { HooklineError, messageOf } from '../runtime/errors.js';
import type { HookStore } from '../store/hooks/hooks.js';
import type { Entra } from '../teams/entra.js';

const SIGNATURE_HEADERS = ['webhook-id', 'webhook-timestamp', 'webhook-signature'];

export interface SignedRequest {
  body: Buffer;
  header: (name: string) => string | undefined;
}

export function newSigningSecret(): string {
  return `whsec_${randomBytes(32).toString('base64')}`;
}

/** Checks whatever a hook asks of its senders beyond knowing its URL. */
export class SenderProof {
  constructor(
    private readonly hooks: HookStore,
    private readonly entra: Entra,
  ) {}

  async checkSignature(hook: Hook, request: SignedRequest): Promise<void> {
    if (hook.signed) verify((await this.hooks.secretOf(hook.id, 'signing_secret')) ?? '', request);
  }

  /** Needs no body, so it comes before one is read. */
  async checkApplication({ rules, tenantId }: Hook, bearer: string | undefined): Promise<void> {
    if (rules.senderAppIds.length === 0) return;
    if (!bearer) throw new HooklineError('unauthorized', 'This hook needs an Entra bearer token.');
    const sender = await this.entra.application(bearer);
    // Azure Monitor has one app id in every tenant.
    const isOwnTenant =
      (tenantId ?? sender.tenantId).toLowerCase() === sender.tenantId.toLowerCase();
    if (!isOwnTenant || !rules.senderAppIds.includes(sender.appId)) {
      throw new HooklineError(
        'forbidden',
        `The application ${sender.appId} may not post to this hook.`,
      );
    }
  }
}

function verify(secret: string, { body, header }: SignedRequest): void {
  const headers = Object.fromEntries(SIGNATURE_HEADERS.map((name) => [name, header(name) ?? '']));
  try {
    new Webhook(secret).verify(body, headers, { jsonParse: false });
  } catch (error) {
    throw new HooklineError(
      'unauthorized',
      `This hook needs a Standard Webhooks signature: ${messageOf(error)}.`,
    );
  }
}
