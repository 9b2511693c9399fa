import { unescape } from 'node:querystring';

export const HIDDEN = 'REDACTED';

/** Parameters that only choose what a feed lists. Any other may be a token. */
const HARMLESS =
  /^(alt|author|cat|category|(channel|playlist)_id|feed|format|hl|lang|limit|output|page|q|search|sort|tags?|type)$/i;
const SECRET_NAME = /token|key|secret|pass|pwd|auth(?!or$)|sig|code|credential|session/i;
/** Unlike words with hyphens between them. */
const RANDOM = /^(?=.*\d).{8}|[^-_.+ ]{16}/;
/** Shorter ones turn up in ordinary words. */
const SHORTEST_SECRET = 4;

/** The address as people may see it: with no password, and nothing that may be a token. */
export function shownUrl(address: string): string {
  const url = new URL(address);
  const path = url.pathname.replace(/[\w-]+/g, (part) => (isOpaque(part) ? HIDDEN : part));
  const query = parametersOf(url).map(({ pair, name, value }) => {
    if (HARMLESS.test(name)) return pair;
    return pair === value ? HIDDEN : `${name}=${HIDDEN}`;
  });
  return url.origin + path + (query.length > 0 ? `?${query.join('&')}` : '');
}

/** What must not be passed on, in each spelling that a server might echo. The longest come first. */
export function secretsIn(address: string): string[] {
  const url = new URL(address);
  const inQuery = parametersOf(url)
    .filter(({ name }) => !HARMLESS.test(name))
    .filter(({ name, value }) => SECRET_NAME.test(name) || RANDOM.test(value))
    .map(({ value }) => value);
  const inPath = (url.pathname.match(/[\w-]+/g) ?? []).filter(isOpaque);
  const inLogin = [url.password || url.username, isOpaque(url.username) ? url.username : ''];
  const spellings = [...inLogin, ...inQuery, ...inPath].flatMap((secret) => {
    const plain = unescape(secret).toWellFormed();
    return [secret, plain, encodeURIComponent(plain)];
  });
  return [...new Set([...spellings, basicCredentialOf(url) ?? ''])]
    .filter(({ length }) => length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length);
}

export function basicCredentialOf({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined;
  return Buffer.from(`${unescape(username)}:${unescape(password)}`).toString('base64');
}

export function withoutSecrets(text: string, secrets: string[]): string {
  return secrets.reduce((clean, secret) => clean.replaceAll(secret, HIDDEN), text);
}

/** The link less its login and any parameter that holds a secret; undefined if one is still in it. */
export function linkWithoutSecrets(link: URL, secrets: string[]): URL | undefined {
  const isClean = (text: string): boolean =>
    !secrets.some((secret) => text.includes(secret) || unescape(text).includes(secret));
  const url = new URL(link);
  url.username = url.password = '';
  url.search = url.search.slice(1).split('&').filter(isClean).join('&');
  return isClean(url.pathname + url.hash) ? url : undefined;
}

function parametersOf({ search }: URL): { pair: string; name: string; value: string }[] {
  const pairs = search.slice(1).split('&').filter(Boolean);
  return pairs.map((pair) => ({
    pair,
    name: pair.split('=', 1)[0] ?? '',
    value: pair.slice(pair.indexOf('=') + 1),
  }));
}

/** A UUID, or a long run of letters and digits such as no title has. */
function isOpaque(part: string): boolean {
  const runs = part.match(/[a-z\d]{16,}/gi) ?? [];
  return /[\da-f]{8}(-[\da-f]{4}){3}-/i.test(part) || runs.some((run) => /\d/.test(run));
}
