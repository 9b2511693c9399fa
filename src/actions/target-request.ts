import { validateHeaderName, validateHeaderValue } from 'node:http';
import { unescape } from 'node:querystring';
import { PLACEHOLDER } from '../formats/message-card/callback.js';
import type { Callback } from '../model/button.js';
import type { Call } from '../net/outbound.js';
import { HooklineError } from '../runtime/errors.js';
import { fillBody } from './fill-body.js';

/** Headers that a card may not set, because they belong to the connection or to Hookline. */
const RESERVED =
  /^(host|connection|content-length|transfer-encoding|expect|upgrade|keep-alive|te|action-authorization)$/;

const METHODS: Call['method'][] = ['POST', 'GET', 'PUT', 'PATCH', 'DELETE'];

export interface TargetRequest {
  method: Call['method'];
  target: URL;
  /** The names are in lower case. */
  headers: Record<string, string>;
  body: string;
}

/** Builds the request that a button describes. `withToken` adds Hookline's signed token later. */
export function targetRequest(
  callback: Callback,
  values: ReadonlyMap<string, string>,
): TargetRequest {
  const method = METHODS.find((known) => known === (callback.method ?? 'POST'));
  if (!method) throw faultyButton(`its method is none of ${METHODS.join(', ')}`);
  const fill = (text: string, escape: (value: string) => string): string =>
    callback.method === undefined
      ? text
      : text.replace(PLACEHOLDER, (token, id: string) => {
          const value = values.get(id.toLowerCase());
          return value === undefined ? token : escape(value);
        });

  const target = URL.parse(fill(callback.target, escapeForUrl));
  if (!target) throw faultyButton('its target is not a web address');
  // What a person types must not decide who gets the card's headers, or which resource is called.
  const model = URL.parse(fill(callback.target, () => '_'));
  if (target.origin !== model?.origin || depthOf(target) !== depthOf(model))
    throw faultyButton('an input would change where its call goes');

  const headers: Record<string, string> = Object.fromEntries(
    callback.headers
      .map(([name, value]) => checkedHeader([name, fill(value, escapeForHeader)]))
      .filter(([name]) => !RESERVED.test(name)),
  );
  const contentType = callback.contentType ?? headers['content-type'] ?? 'application/json';
  [, headers['content-type']] = checkedHeader(['content-type', contentType]);
  if (target.username && !('authorization' in headers)) {
    const credentials = unescape(`${target.username}:${target.password}`);
    headers.authorization = `Basic ${Buffer.from(credentials).toString('base64')}`;
  }
  const body = method === 'GET' ? '' : fillBody(callback.body, contentType, values);
  return { method, target, headers, body };
}

function escapeForUrl(value: string): string {
  if (/^\.\.?$/.test(value)) throw faultyButton('an input would change where its call goes');
  return encodeURIComponent(value.toWellFormed());
}

function depthOf({ pathname }: URL): number {
  return pathname.split('/').length;
}

function escapeForHeader(value: string): string {
  return value.replace(/[^ -~]+/g, (run) => encodeURIComponent(run.toWellFormed()));
}

/** Adds the token. If the card sets `Authorization`, even empty, it goes in `Action-Authorization`. */
export function withToken(
  { authorization, ...headers }: Record<string, string>,
  token: string,
): Record<string, string> {
  if (authorization === undefined) return { ...headers, authorization: `Bearer ${token}` };
  return {
    ...headers,
    ...(authorization && { authorization }),
    'action-authorization': `Bearer ${token}`,
  };
}

export function faultyButton(reason: string): HooklineError {
  return new HooklineError('forbidden', `This button was not run: ${reason}.`);
}

export function checkedHeader([name, value]: [string, string]): [string, string] {
  try {
    validateHeaderName(name.trim());
    validateHeaderValue(name, value);
    return [name.trim().toLowerCase(), value];
  } catch {
    throw faultyButton('one of its headers is not valid in HTTP');
  }
}
