import { mkdtempSync, realpathSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const pending = [];

/** Runs after the current test, last registered first. */
export function onCleanup(step) {
  pending.push(step);
}

export async function cleanUp() {
  while (pending.length > 0) await pending.pop()();
}

export function scratchDir() {
  // On macOS the temporary folder is behind a link, and a process reports its real path.
  const dir = mkdtempSync(join(realpathSync(tmpdir()), 'hookline-'));
  // Windows holds on to the files of a process for a moment after its end.
  onCleanup(() => rm(dir, { recursive: true, force: true, maxRetries: 10 }));
  return dir;
}
