import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isNode, LineCounter, parseDocument, type Document } from 'yaml';
import type { z } from 'zod';
import type { Environment } from '../config/environment.js';
import { HooklineError } from '../runtime/errors.js';
import { decodeText } from '../text/encoding.js';
import { configSchema, type Config } from './config-schema.js';
import { oddIndents } from './odd-indents.js';

const DEFAULT_PATH = './hookline.yaml';

/** Reads hookline.yaml with the templates it names. Each mistake is reported with its line. */
export function loadConfig(env: Environment): Config {
  const named = env.HOOKLINE_CONFIG?.trim() || undefined;
  const path = named ?? DEFAULT_PATH;
  if (named && !existsSync(path) && resolve(path) !== resolve(DEFAULT_PATH)) {
    throw new HooklineError(
      'bad-setting',
      `HOOKLINE_CONFIG names ${path}, and there is no such file.`,
    );
  }
  const lineCounter = new LineCounter();
  const text = existsSync(path) ? decodeText(readFileSync(path)).replace(/\r\n?/g, '\n') : '';
  const document = parseDocument(text, { lineCounter, prettyErrors: false });
  const refuse = (problems: [offset: number, message: string][]): HooklineError => {
    // An odd space causes errors of every kind, none of which names it.
    const causes = oddIndents(text, document);
    const lines = (causes.length > 0 ? causes : problems).map(
      ([offset, message]) => `${path}, line ${lineCounter.linePos(offset).line}: ${message}`,
    );
    return new HooklineError('bad-setting', lines.join('\n'));
  };
  if (document.errors.length > 0)
    throw refuse(document.errors.map(({ pos, message }) => [pos[0], message]));

  const result = configSchema(dirname(path), env).safeParse(document.toJS() ?? {}, {
    error: sayMissing,
  });
  if (result.success) return result.data;
  throw refuse(result.error.issues.map((issue) => [offsetOf(document, issue), describe(issue)]));
}

function sayMissing({ code, input }: z.core.$ZodRawIssue): string | undefined {
  return code === 'invalid_type' && input === undefined ? 'is missing' : undefined;
}

function describe({ path, message }: z.core.$ZodIssue): string {
  const field = path.findLast((key) => typeof key === 'string');
  return field ? `${field}: ${message}` : message;
}

/** Where the wrong value is, or for a missing one where its entry starts. */
function offsetOf(document: Document, issue: z.core.$ZodIssue): number {
  const path = [
    ...issue.path,
    ...(issue.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : []),
  ];
  for (let length = path.length; length > 0; length--) {
    const node = document.getIn(path.slice(0, length), true);
    if (isNode(node) && node.range) return node.range[0];
  }
  return 0;
}
