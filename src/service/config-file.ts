import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { isNode, type Document } from 'yaml';
import type { z } from 'zod';
import { readSettingsFile, type Environment } from '../config/environment.js';
import { HooklineError } from '../runtime/errors.js';
import { isObject } from '../text/json.js';
import { inPlainWords } from '../text/parse-fields.js';
import { configSchema, type Config } from './config-schema.js';
import { oddIndents } from './odd-indents.js';
import { readYaml, type Problem } from './read-yaml.js';

const DEFAULT_PATH = './hookline.yaml';

/**
 * Reads hookline.yaml with the templates it names. Each mistake is reported with its line.
 * Without its hooks, it needs none of their tokens.
 */
export function loadConfig(env: Environment, { withHooks = true } = {}): Config {
  const named = env.HOOKLINE_CONFIG?.trim() || undefined;
  const path = named ?? DEFAULT_PATH;
  if (named && !existsSync(path) && resolve(path) !== resolve(DEFAULT_PATH)) {
    throw new HooklineError(
      'bad-setting',
      `HOOKLINE_CONFIG names ${path}, and there is no such file.`,
    );
  }
  const text = readSettingsFile(path).replace(/\r\n?/g, '\n');
  const { document, problems: flaws, lineOf, value } = readYaml(text);
  const refuse = (problems: Problem[]): HooklineError => {
    // An odd space causes errors of every kind, none of which names it.
    const causes = oddIndents(text, document);
    const lines = (causes.length > 0 ? causes : problems).map(
      ([offset, message]) => `${path}, line ${lineOf(offset)}: ${message}`,
    );
    return new HooklineError('bad-setting', lines.join('\n'));
  };
  if (flaws.length > 0) throw refuse(flaws);

  const data = value() ?? {};
  const wanted = !withHooks && isObject(data) ? { ...data, hooks: [] } : data;
  const result = configSchema(dirname(path), env).safeParse(wanted, { error: inPlainWords });
  if (result.success) return existsSync(path) ? result.data : { ...result.data, isAbsent: true };
  throw refuse(result.error.issues.map((issue) => [offsetOf(document, issue), describe(issue)]));
}

function describe(issue: z.core.$ZodIssue): string {
  if (issue.code === 'unrecognized_keys') return `"${issue.keys[0] ?? ''}" ${issue.message}`;
  const field = issue.path.findLast((key) => typeof key === 'string');
  return field ? `${field}: ${issue.message}` : issue.message;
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
