import type { Card } from '../../cards/card.js';
import { FILES_PATH, type UploadedFile } from '../../model/file.js';
import type { Preview } from '../../rendering/renderer.js';

const NOT_STORED = 'A preview stores no files, so the links to them lead nowhere.';

/** A preview with its pictures inside its cards, each once, since their URLs serve nothing. */
export function withPicturesInside(preview: Preview, files: UploadedFile[] | undefined): Preview {
  if (!files) return preview;
  const waiting = files.filter(({ picture }) => picture);
  const cards = JSON.parse(JSON.stringify(preview.cards), (key, value: unknown) => {
    if (key !== 'url' || typeof value !== 'string') return value;
    const at = waiting.findIndex(({ token }) => value.endsWith(`${FILES_PATH}/${token}`));
    const [file] = at === -1 ? [] : waiting.splice(at, 1);
    return file?.picture ? `data:${file.picture};base64,${file.content.toString('base64')}` : value;
  }) as Card[];
  return { cards, warnings: [...preview.warnings, NOT_STORED] };
}
