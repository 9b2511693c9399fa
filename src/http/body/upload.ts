import { PAYLOAD_FIELDS } from '../../formats/form-payload.js';
import { pictureTypeOf, type UploadedFile } from '../../model/file.js';
import type { Body } from '../../rendering/jobs.js';
import { HooklineError } from '../../runtime/errors.js';
import { MAX_BODY_BYTES, MAX_FILES } from '../../runtime/limits.js';
import { merged } from '../../runtime/objects.js';
import { randomToken } from '../../runtime/secrets.js';
import { cleanFileName, MAX_NAME_LENGTH } from './file-name.js';
import { boundaryOf, partsOf, type Part } from './multipart.js';

const TEXT_FIELDS = ['text', 'content'];

/** A body that is ready to be parsed, and the files that were taken out of it. */
export interface Upload {
  body: Body;
  files?: UploadedFile[];
}

/** Takes a multipart form apart. Any other body is only marked if it is over 1 MB. */
export function uploadOf(body: Body & { bytes: Buffer }): Upload | Promise<Upload> {
  const boundary = boundaryOf(body.bytes, body.contentType);
  if (boundary) return partsOf(body.bytes, boundary).then((parts) => formOf(body, parts));
  return { body: merged(body, { isLarge: body.bytes.length > MAX_BODY_BYTES }) };
}

function formOf(body: Body, all: Part[]): Upload {
  // As from curl's `-F file=@a,b`. Read as a text field, it would fill the card with its bytes.
  if (all.some(({ type, filename }) => type === 'multipart/mixed' && filename === undefined))
    throw new HooklineError(
      'bad-request',
      'The form has several files in one part. Give each its own, as in -F file=@a -F file=@b.',
    );
  // A browser sends this for a file input that was left empty.
  const parts = all.filter(({ filename, content }) => filename !== '' || content.length > 0);
  const fields = parts.filter((part) => !isFile(part));
  const files = parts.filter(isFile).map(fileOf);
  if (files.length > MAX_FILES)
    throw new HooklineError('too-large', `The form has more than ${MAX_FILES} files.`);
  if (fields.reduce((sum, { content }) => sum + content.length, 0) > MAX_BODY_BYTES)
    throw new HooklineError('too-large', 'The form’s text is larger than 1 MB. Send it as a file.');
  const form = {
    fields: fields.map(({ name, content }) => ({
      name: name.slice(0, MAX_NAME_LENGTH),
      size: content.length,
    })),
    files: files.map(({ content, ...link }) => link),
  };
  return {
    body: { ...body, bytes: Buffer.concat(fields.map(({ content }) => content)), form },
    files: files.length > 0 ? files : undefined,
  };
}

function isFile({ name, filename, type, content }: Part): boolean {
  if (pictureTypeOf(content)) return true;
  // As in `-F payload=@card.json`.
  if (PAYLOAD_FIELDS.includes(name)) return false;
  // Python's requests gives a string in `files` its field's name as a file name.
  if (TEXT_FIELDS.includes(name)) return filename !== undefined && filename !== name;
  return filename !== undefined || type === 'application/octet-stream';
}

function fileOf({ name, filename, content }: Part): UploadedFile {
  return {
    token: randomToken(),
    name: cleanFileName(filename || name),
    size: content.length,
    picture: pictureTypeOf(content),
    content,
  };
}
