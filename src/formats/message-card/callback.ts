import type { Callback } from '../../model/button.js';
import { textOf, type Fields } from '../fields.js';

export const PLACEHOLDER = /\{\{\s*([^{}\s]{1,200})\.value\s*\}\}/gi;

/** The call that an HttpPOST or an Action.Http asks for, still without its inputs. */
export function callbackOf(action: Fields, title: string): Callback {
  const isHttp = action.type === 'action.http' && !action.has('target');
  const method = isHttp ? (action.text('method')?.trim().toUpperCase() ?? 'POST') : undefined;
  return {
    title,
    inputs: [],
    ...(method && { method }),
    target: action.text(isHttp ? 'url' : 'target')?.trim() ?? '',
    headers: action.list('headers').flatMap(headersOf),
    body: bodyOf(action.value('body')),
    contentType: action.text('bodyContentType'),
    correlationId: undefined,
  };
}

/** The ids in a call's `{{id.value}}`s, in lower case. */
export function inputIdsIn({ target, headers, body }: Callback): string[] {
  const found = [target, ...headers.flat(), body].join('\n').matchAll(PLACEHOLDER);
  return [...new Set(Array.from(found, ([, id = '']) => id.toLowerCase()))];
}

/** One header as a name and a value, or several as a map. */
function headersOf(header: Fields): Callback['headers'] {
  if (header.has('name')) return [[header.text('name') ?? '', header.text('value') ?? '']];
  if (header.has('value') || header.has('text')) return [['', '']];
  return header.rest().map(([name, value]) => [name, textOf(value) ?? '']);
}

function bodyOf(body: unknown): string {
  if (typeof body === 'string') return body;
  return body === undefined || body === null ? '' : JSON.stringify(body);
}
