import type { FileLink } from '../model/file.js';
import { decodeBody } from '../text/charset.js';
import { parsePayload, type Payload } from './payload.js';
import { withFiles } from './posted-files.js';

export const PAYLOAD_FIELDS = ['payload', 'payload_json'];

/** A multipart form, whose fields' bytes lie one after the other. */
export interface Form {
  fields: { name: string; size: number }[];
  files: FileLink[];
}

/** The field that holds a whole payload, or else all of them as one object. */
export function parseFormPayload(bytes: Buffer, form: Form, charset?: string): Payload {
  let end = 0;
  const fields = form.fields
    .map(({ name, size }) => ({ name, content: bytes.subarray(end, (end += size)) }))
    .filter(({ content }) => content.length > 0);
  const whole = fields.find(({ name }) => PAYLOAD_FIELDS.includes(name));
  const payload = whole ? parsePayload(whole.content, '', charset) : objectOf(fields, charset);
  if (whole && fields.length > 1)
    payload.notes.push(`The form has ${whole.name}, so its other text fields are not shown.`);
  return form.files.length > 0 ? withFiles(payload, form.files) : payload;
}

function objectOf(fields: { name: string; content: Buffer }[], charset?: string): Payload {
  const notes: string[] = [];
  const texts = new Map<string, string>();
  for (const { name, content } of fields) {
    const text = decodeBody(content, charset, notes);
    const earlier = texts.get(name);
    texts.set(name, earlier === undefined ? text : `${earlier}\n\n${text}`);
  }
  const value = Object.fromEntries(texts);
  return { value, json: JSON.stringify(value), notes: [...new Set(notes)] };
}
