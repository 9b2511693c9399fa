import { textOf, type Fields } from '../fields.js';

export const PLACEHOLDER = /\{\{\s*([^{}\s]{1,200})\.value\s*\}\}/gi;

/** What an input must hold. The client checks this too, but a client can be made to send anything. */
export interface InputRule {
  /** As the sender named it, and as `{{id.value}}` refers to it. */
  id: string;
  /** Its id on the card, where it must be unique. */
  field: string;
  label: string;
  kind: 'text' | 'date' | 'dateTime' | 'choice' | 'choices';
  required: boolean;
  /** For `dateTime`, the id of its time input. */
  timeField?: string;
  maxLength?: number;
  choices?: string[];
}

/** An HttpPOST or an Action.Http: what to call when its button is pressed. */
export interface Callback {
  title: string;
  /** Only an Action.Http has one, and only it takes inputs in its target and headers too. */
  method?: string;
  target: string;
  headers: [name: string, value: string][];
  body: string;
  contentType: string | undefined;
  correlationId: string | undefined;
  inputs: InputRule[];
}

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
