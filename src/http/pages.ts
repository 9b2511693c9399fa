import { readFile } from 'node:fs/promises';
import { packagePath } from '../runtime/package-info.js';
import type { Host } from './host.js';

/** Serves a page that the build bundled, with its script and styles under /assets/<name>/. */
export function mountPage(host: Host, name: string, path: string, policy: string[]): void {
  const files = [
    { route: path, file: 'index.html', type: 'text/html' },
    { route: `/assets/${name}/main.js`, file: 'main.js', type: 'text/javascript' },
    { route: `/assets/${name}/style.css`, file: 'style.css', type: 'text/css' },
  ];
  for (const { route, file, type } of files) {
    let content: Buffer | undefined;
    host.route('get', route, async () => ({
      status: 200,
      body: (content ??= await readFile(packagePath(`dist/pages/${name}/${file}`))),
      headers: {
        'content-type': `${type}; charset=utf-8`,
        'content-security-policy': policy.join('; '),
        'referrer-policy': 'no-referrer',
        'cache-control': 'no-cache',
      },
    }));
  }
}
