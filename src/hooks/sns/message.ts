import { verify, type KeyObject } from 'node:crypto';
import { z } from 'zod';
import { HooklineError } from '../../runtime/errors.js';

/** The region is matched strictly: anyone can own the bucket at sns.s3-us-west-2.amazonaws.com. */
const SNS_ORIGIN = /^https:\/\/sns\.[a-z]{2}(-gov)?-[a-z]+-\d{1,2}\.amazonaws\.com(\.cn)?\//;
const DIGESTS = { 1: 'sha1', 2: 'sha256' };
/** The fields are listed in the order in which Amazon signs them. */
const SIGNED_FIELDS = {
  notification: ['Message', 'MessageId', 'Subject', 'Timestamp', 'TopicArn', 'Type'],
  confirmation: ['Message', 'MessageId', 'SubscribeURL', 'Timestamp', 'Token', 'TopicArn', 'Type'],
} as const;

const snsMessage = z.object({
  Type: z.enum(['Notification', 'SubscriptionConfirmation', 'UnsubscribeConfirmation']),
  MessageId: z.string().regex(/^[\w-]{1,100}$/),
  TopicArn: z.string().regex(/^[\w:.-]{1,400}$/),
  Subject: z.string().nullish(),
  Message: z.string(),
  Timestamp: z.iso.datetime(),
  Token: z.string().optional(),
  SubscribeURL: z.string().max(4000).optional(),
  SignatureVersion: z.enum(['1', '2']),
  Signature: z.string().max(2000),
  SigningCertURL: z.string().max(300),
});
export type SnsMessage = z.infer<typeof snsMessage>;

export function notFromSns(cause: string): HooklineError {
  return new HooklineError('unauthorized', `This needs Amazon SNS’s signature: ${cause}.`);
}

export function parseSnsMessage(payload: unknown): SnsMessage {
  const { data, error } = snsMessage.safeParse(payload);
  if (data) return data;
  const field = String(error.issues[0]?.path[0] ?? 'Type');
  throw notFromSns(
    field === 'Type'
      ? 'the body is no SNS message. Raw message delivery must be off'
      : `its ${field} is missing or malformed`,
  );
}

/** The path is checked too, because the same host's API could echo a forged certificate in an error. */
export function isCertificateUrl(url: string): boolean {
  return /^SimpleNotificationService-\w+\.pem$/.test(pathAfterSnsOrigin(url));
}

export function isSubscribeUrl(url: string): boolean {
  const rest = pathAfterSnsOrigin(url);
  const actions = new URLSearchParams(rest).getAll('Action');
  return /^\?[!-~]+$/.test(rest) && actions.join() === 'ConfirmSubscription';
}

/** Returns '' for other hosts. This matches the raw text, because URL parsers accept odd spellings. */
function pathAfterSnsOrigin(url: string): string {
  return SNS_ORIGIN.test(url) ? url.replace(SNS_ORIGIN, '') : '';
}

export function isSignedBy(message: SnsMessage, key: KeyObject): boolean {
  const fields = SIGNED_FIELDS[message.Type === 'Notification' ? 'notification' : 'confirmation'];
  const text = fields
    .map((name) => (typeof message[name] === 'string' ? `${name}\n${message[name]}\n` : ''))
    .join('');
  const signature = Buffer.from(message.Signature, 'base64');
  return (
    key.asymmetricKeyType === 'rsa' &&
    verify(DIGESTS[message.SignatureVersion], Buffer.from(text), key, signature)
  );
}
