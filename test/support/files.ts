import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchDir } from './cleanup.js';

/** Writes files into a new scratch folder; an object is written as JSON. */
export function folderWith(files) {
  const dir = scratchDir();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(
      join(dir, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  }
  return dir;
}

export const configWith = (yaml, files = {}) => ({
  HOOKLINE_CONFIG: join(folderWith({ 'hookline.yaml': yaml, ...files }), 'hookline.yaml'),
});
