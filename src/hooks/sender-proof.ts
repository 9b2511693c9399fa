import { randomBytes } from 'node:crypto';
import type { Hook } from '../model/hook.js';
import { HooklineError } from '../runtime/errors.js';
import { MAX_BODY_BYTES, tooLarge } from '../runtime/limits.js';
import type { HookStore } from '../store/hooks/hooks.js';
import type { Entra } from '../teams/entra.js';
import { tryParseJson } from '../text/json.js';
import { bearerIn, checkSecret, type RequestHead } from './secret-proofs.js';
import type { SnsClient } from './sns/client.js';
import { notFromSns, parseSnsMessage } from './sns/message.js';

/** Verifies the raw body, or throws. Returns the delivery's id if the signature covers one. */
export type BodyCheck = (body: Buffer) => string | undefined | Promise<string>;

export function newSigningSecret(): string {
  return `whsec_${randomBytes(32).toString('base64')}`;
}

/** Authenticates senders, for hooks that require a signature, a secret or an Entra token. */
export class SenderProof {
  constructor(
    private readonly hooks: HookStore,
    private readonly entra: Entra,
    private readonly sns: SnsClient,
  ) {}

  /** Runs the checks that need no body, and returns the check to run once the body has been read. */
  async checkHead(hook: Hook, head: RequestHead): Promise<BodyCheck> {
    await this.checkApplication(hook, head);
    if (!hook.signed) return () => undefined;
    const { scheme, topicArns = [] } = hook.proof ?? {};
    if (scheme === 'sns') return this.checkSns(hook, topicArns, head);
    const secret = await this.hooks.secretOf(hook.id, 'signing_secret');
    if (!secret) throw new HooklineError('unavailable', 'This hook has just changed. Try again.');
    return checkSecret(scheme, secret, head);
  }

  /** Amazon signs for every AWS account, so the topic must be checked as well as the signature. */
  private checkSns(hook: Hook, topicArns: string[], { header }: RequestHead): BodyCheck {
    const checkTopic = (arn: string | undefined): void => {
      if (arn !== undefined && !topicArns.includes(arn))
        throw notFromSns('its topic is not one that this hook lists');
    };
    checkTopic(header('x-amz-sns-topic-arn'));
    return async (body) => {
      // This parse is on the main thread, and SNS sends no more than 256 KB over HTTPS.
      if (body.length > MAX_BODY_BYTES) throw tooLarge();
      const message = parseSnsMessage(tryParseJson(body.toString()));
      checkTopic(message.TopicArn);
      await this.sns.verify(hook.id, message);
      return `sns ${message.MessageId}`;
    };
  }

  /** Checks the sender's Entra token, if the hook lists the applications that may post to it. */
  async checkApplication({ rules, tenantId }: Hook, head: RequestHead): Promise<void> {
    if (rules.senderAppIds.length === 0) return;
    const bearer = bearerIn(head);
    if (!bearer) throw new HooklineError('unauthorized', 'This hook needs an Entra bearer token.');
    const sender = await this.entra.application(bearer);
    // The tenant must match too, because Azure Monitor has the same app id in every tenant.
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
