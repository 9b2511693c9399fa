import { createHmac } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import { STANDARD_SECRET, type Scheme } from '../model/proof.js';
import { HooklineError, messageOf } from '../runtime/errors.js';
import { sameSecret } from '../runtime/secrets.js';

const STANDARD_HEADERS = ['webhook-id', 'webhook-timestamp', 'webhook-signature'];

/** What is known of a request before its body is read. */
export interface RequestHead {
  header: (name: string) => string | undefined;
  query: URLSearchParams;
}

export function bearerIn({ header }: RequestHead): string | undefined {
  return /^Bearer +(.+)$/i.exec(header('authorization') ?? '')?.[1];
}

/** Why a proof failed, or on success the delivery's id, if it is signed and so can detect a replay. */
type Verdict = { fault: string } | { fault?: undefined; signedId?: string };

/** One way to show that the sender has the hook's secret. */
interface ProofMethod {
  name: string;
  signsBody: boolean;
  given(head: RequestHead): string | undefined;
  verify(given: string, secret: string, body: Buffer, head: RequestHead): Verdict;
}

/** Uses Node's HMAC. The library's is JavaScript, and would block the main thread on a 10 MB body. */
class NativeWebhook extends Webhook {
  constructor(private readonly secret: string) {
    super(secret);
  }

  override sign(id: string, timestamp: Date, body: string | Uint8Array): string {
    const hmac = createHmac('sha256', Buffer.from(this.secret.slice('whsec_'.length), 'base64'));
    hmac.update(`${id}.${Math.floor(timestamp.getTime() / 1000)}.`).update(body);
    return `v1,${hmac.digest('base64')}`;
  }
}

const standard: ProofMethod = {
  name: 'a Standard Webhooks signature',
  signsBody: true,
  given: ({ header }) => header('webhook-signature'),
  verify(_given, secret, body, { header }) {
    if (!STANDARD_SECRET.test(secret)) return { fault: 'the hook’s secret is no whsec_ key' };
    const headers = Object.fromEntries(STANDARD_HEADERS.map((name) => [name, header(name) ?? '']));
    try {
      new NativeWebhook(secret).verify(body, headers, { jsonParse: false });
      return { signedId: header('webhook-id') };
    } catch (error) {
      return { fault: messageOf(error) };
    }
  },
};

function hubSignature(name: string): ProofMethod {
  return {
    name: `a signature in ${name}`,
    signsBody: true,
    given: ({ header }) => header(name.toLowerCase()),
    verify(given, secret, body) {
      if (!/^sha256=/i.test(given)) return { fault: 'it does not begin with sha256=' };
      const expected = `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`;
      return sameSecret(given.toLowerCase(), expected)
        ? { signedId: expected }
        : { fault: 'it does not match. The secret is another, or a proxy changed the body' };
    },
  };
}

/** A method that sends the secret itself. `readings` returns the possible decodings of the value. */
function plain(
  name: string,
  given: ProofMethod['given'],
  readings: (given: string) => string[],
): ProofMethod {
  return {
    name,
    signsBody: false,
    given,
    verify: (text, secret) =>
      readings(text).some((reading) => sameSecret(reading, secret))
        ? {}
        : { fault: 'the one given is not the hook’s secret' },
  };
}

const github = hubSignature('X-Hub-Signature-256');
const jira = hubSignature('X-Hub-Signature');
const gitlab = plain(
  'a token in X-Gitlab-Token',
  ({ header }) => header('x-gitlab-token'),
  // Node reads a header as Latin-1.
  (token) => [Buffer.from(token, 'latin1').toString()],
);
const basic = plain(
  'a password by basic authentication',
  ({ header }) => /^Basic +(.+)$/i.exec(header('authorization') ?? '')?.[1],
  (encoded) => {
    const pair = Buffer.from(encoded, 'base64').toString();
    return [pair.slice(pair.indexOf(':') + 1), pair];
  },
);
const bearer = plain(
  'a bearer token',
  (head) => head.query.get('access_token') ?? bearerIn(head),
  // A query reads a bare + as a space.
  (token) => [token, token.replaceAll(' ', '+')],
);

type SecretScheme = Exclude<Scheme, 'sns'>;

const METHODS: Record<SecretScheme, ProofMethod[]> = {
  'standard-webhooks': [standard],
  github: [github],
  gitlab: [standard, gitlab],
  'azure-devops': [basic],
  jira: [jira],
  cloudevents: [bearer],
};
/**
 * Used for a secret with no scheme. Accepting them all is safe: an intercepted Standard Webhooks
 * post cannot be replayed under another method, because no other signs with the decoded secret.
 */
const ALL_METHODS = [standard, github, jira, gitlab, basic, bearer];

/**
 * Throws at once if the headers or the query already show that the proof fails. Otherwise returns a
 * function that verifies the body, and returns the delivery's signed id if there is one.
 */
export function checkSecret(
  scheme: SecretScheme | undefined,
  secret: string,
  head: RequestHead,
): (body: Buffer) => string | undefined {
  const methods = scheme ? METHODS[scheme] : ALL_METHODS;
  const tried = methods.filter((method) => method.given(head));
  if (tried.length === 0) {
    const names = (scheme ? methods : [standard]).map(({ name }) => name).join(' or ');
    throw new HooklineError('unauthorized', `This hook needs ${names}: the request has none.`);
  }
  const check = (body: Buffer): string | undefined => {
    let refusal: string | undefined;
    for (const method of tried) {
      const verdict = method.verify(method.given(head) ?? '', secret, body, head);
      if (verdict.fault === undefined) return verdict.signedId;
      refusal ??= `This hook needs ${method.name}: ${verdict.fault}.`;
    }
    throw new HooklineError('unauthorized', refusal ?? '');
  };
  if (!tried.some(({ signsBody }) => signsBody)) check(Buffer.alloc(0));
  return check;
}
