import { mkdtempSync, rmSync } from 'node:fs';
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
  const dir = mkdtempSync(join(tmpdir(), 'hookline-'));
  onCleanup(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

export const mochaHooks = { afterEach: cleanUp };
