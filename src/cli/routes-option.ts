import { parseDocument } from 'yaml';
import { HooklineError } from '../runtime/errors.js';
import { oddIndents } from '../service/odd-indents.js';
import { readYaml } from '../service/read-yaml.js';
import { isObject, type JsonObject } from '../text/json.js';
import { parseLenientJson } from '../text/lenient-json.js';
import { readText } from './read-text.js';

/** The change that `--routes` asks for: a list of routes, or a hook's fields with `routes` among them. */
export function readRoutesOption(given: string): JsonObject {
  const isInline = /^\s*[[{]/.test(given);
  const source = isInline ? '--routes' : given;
  const value = parse(
    (isInline ? given : readText(given, 'the routes')).replace(/\r\n?/g, '\n'),
    source,
  );
  if (Array.isArray(value)) return { routes: value };
  if (isObject(value) && 'routes' in value) return value;
  throw new HooklineError(
    'bad-request',
    `${source} must hold a list of routes, alone or under “routes”. An empty list, [], removes them all.`,
  );
}

function parse(text: string, source: string): unknown {
  if (!/^\s*[[{/]/.test(text)) return parseYaml(text, source);
  try {
    return parseLenientJson(text);
  } catch (error) {
    // YAML has brackets too, and needs no quotes inside them.
    if (parseDocument(text).errors.length > 0) throw error;
    return parseYaml(text, source);
  }
}

function parseYaml(text: string, source: string): unknown {
  const { document, problems, lineOf, value } = readYaml(text);
  const [problem] = [...oddIndents(text, document), ...problems];
  if (!problem) return value();
  throw new HooklineError('bad-request', `${source}, line ${lineOf(problem[0])}: ${problem[1]}`);
}
