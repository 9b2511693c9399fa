import { validateHeaderName, validateHeaderValue } from 'node:http';
import { unescape } from 'node:querystring';
import type { Callback } from '../formats/message-card/callback.js';
import { HooklineError } from '../runtime/errors.js';
import { fillBody } from './fill-body.js';

/** Headers that belong to the connection or to Hookline, and not to a card. */
const RESERVED =
  /^(host|connection|content-length|transfer-encoding|expect|upgrade|keep-alive|te|action-authorization)$/;

export interface TargetRequest {
  target: URL;
  /** With names in lower case. */
  headers: Record<string, string>;
  body: string;
}

/** The call that a card asks for, still without Hookline's proof. */
export function targetRequest(
  callback: Callback,
  values: ReadonlyMap<string, string>,
): TargetRequest {
  const target = URL.parse(callback.target);
  if (!target) throw faultyButton('its target is not a web address');

  const headers: Record<string, string> = Object.fromEntries(
    callback.headers.map(checkedHeader).filter(([name]) => !RESERVED.test(name)),
  );
  const contentType = callback.contentType ?? headers['content-type'] ?? 'application/json';
  [, headers['content-type']] = checkedHeader(['content-type', contentType]);
  if (target.username && !('authorization' in headers)) {
    const credentials = unescape(`${target.username}:${target.password}`);
    headers.authorization = `Basic ${Buffer.from(credentials).toString('base64')}`;
  }
  return { target, headers, body: fillBody(callback.body, contentType, values) };
}

/** A card's own `Authorization`, even an empty one, moves the token to `Action-Authorization`. */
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
