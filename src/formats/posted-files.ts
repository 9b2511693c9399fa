import { z } from 'zod';
import { withFileElements, type ShownFile } from '../cards/files.js';
import { frame } from '../cards/frame.js';
import { summaryOf } from '../cards/summary.js';
import { fileUrl, type FileLink } from '../model/file.js';
import { HooklineError } from '../runtime/errors.js';
import { MAX_FILES } from '../runtime/limits.js';
import { isObject, listOf } from '../text/json.js';
import type { Payload } from './payload.js';
import { NOTHING_TO_SHOW, type Post } from './post.js';
import { labelsFrom } from './traits.js';

const FILES = 'hookline.files';
const SCHEME = 'attachment://';
const NAME_GOES_ON = /^[._-]*[a-z\d]/i;

/** Any sender can write this shape, and gains only links to files whose tokens it has. */
const wrapped = z.object({
  payload: z.unknown(),
  [FILES]: z
    .array(
      z.object({
        token: z.string().regex(/^[0-9a-f]{32}$/),
        name: z.string().min(1).max(500),
        size: z.number(),
        picture: z.enum(['image/png', 'image/jpeg', 'image/gif']).optional(),
      }),
    )
    .min(1)
    .max(MAX_FILES),
});

/** The list of files is stored in the payload, and so goes wherever that is copied or drawn again. */
export function withFiles({ value, json, notes }: Payload, files: FileLink[]): Payload {
  return {
    value: { payload: value, [FILES]: files },
    json: `{"payload":${json},"${FILES}":${JSON.stringify(files)}}`,
    notes,
  };
}

/** What the sender wrote, out of a stored payload that may have files. */
export function withoutFiles(stored: unknown): unknown {
  return isObject(stored) && FILES in stored ? stored.payload : stored;
}

/** Reads a stored payload with `read`, and adds its files to the post, if it has any. */
export function readWithFiles(
  stored: unknown,
  baseUrl: string,
  read: (payload: unknown) => Post,
): Post {
  const parsed = isObject(stored) && FILES in stored ? wrapped.safeParse(stored).data : undefined;
  if (!parsed) return read(stored);
  const { payload, names } = withoutFileList(parsed.payload);
  const files = parsed[FILES].map((file, index) => ({
    ...file,
    name: names[index] ?? file.name,
    url: fileUrl(baseUrl, file),
  }));
  const post = readOrEmpty(() => read(withUrls(payload, files)), files);
  return {
    ...post,
    draw(canvas) {
      const cards = post.draw(canvas);
      const drawn = JSON.stringify(cards);
      const rest = files.filter(({ url }) => !drawn.includes(url));
      const [first = frame({ sender: canvas.sender, icon: canvas.icon, body: [] }), ...others] =
        cards;
      return [withFileElements(first, rest), ...others];
    },
  };
}

/** Files are enough to show, where a payload has nothing. A faulty one is still refused. */
function readOrEmpty(read: () => Post, files: ShownFile[]): Post {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof HooklineError) || error.message !== NOTHING_TO_SHOW) throw error;
    const summary = summaryOf(files.map(({ name }) => name).join(', '));
    return { summary, labels: () => labelsFrom(undefined, summary), draw: () => [] };
  }
}

/** Discord's `attachments` numbers the files and may rename them. It is not Slack's, nor Teams'. */
function withoutFileList(given: unknown): { payload: unknown; names: (string | undefined)[] } {
  if (!isObject(given)) return { payload: given, names: [] };
  const { attachments, ...payload } = given;
  const entries = listOf(attachments).filter(isObject);
  const isFileList = entries.every(
    (entry) => 'id' in entry && ('filename' in entry || 'description' in entry),
  );
  if (entries.length === 0 || !isFileList) return { payload: given, names: [] };
  const names = Array.from({ length: MAX_FILES }, (_, index) => {
    const { filename } = entries.find(({ id }) => id === index || id === String(index)) ?? {};
    return (typeof filename === 'string' && summaryOf(filename)) || undefined;
  });
  return { payload, names };
}

/** Puts each file's URL in the place of `attachment://` and its name. */
function withUrls(payload: unknown, files: ShownFile[]): unknown {
  const json = JSON.stringify(payload ?? {});
  if (!json.includes(SCHEME)) return payload;
  const references = files
    .flatMap(({ name, url }) =>
      // Discord itself makes underscores of spaces.
      [name, name.replaceAll(' ', '_'), encodeURIComponent(name.toWellFormed())].map(
        (spelling) => ({
          name: JSON.stringify(spelling).slice(1, -1),
          url: JSON.stringify(url).slice(1, -1),
        }),
      ),
    )
    .sort((a, b) => b.name.length - a.name.length);
  const [start = '', ...pieces] = json.split(SCHEME);
  const resolved = pieces.map((piece) => {
    const found = references.find(
      ({ name }) => piece.startsWith(name) && !NAME_GOES_ON.test(piece.slice(name.length)),
    );
    return found ? found.url + piece.slice(found.name.length) : SCHEME + piece;
  });
  return JSON.parse(start + resolved.join(''));
}
