import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The files of one folder of the corpus that HOOKLINE_CORPUS names. */
export function corpusFiles(folder) {
  assert.ok(process.env.HOOKLINE_CORPUS, 'Set HOOKLINE_CORPUS to a folder of payloads.');
  const dir = join(process.env.HOOKLINE_CORPUS, folder);
  const names = readdirSync(dir);
  assert.ok(names.length > 0, `${dir} is empty.`);
  return names.map((name) => ({
    name: `${folder}/${name}`,
    text: readFileSync(join(dir, name), 'utf8'),
  }));
}
