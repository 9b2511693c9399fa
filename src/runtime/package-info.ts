import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

export const { version: VERSION } = createRequire(import.meta.url)('../../package.json') as {
  version: string;
};

/** A path in the installed package, the same whether this runs from src/ or dist/. */
export function packagePath(path = ''): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}
