import { isPair, isScalar, LineCounter, parseDocument, visit, type Document } from 'yaml';
import { HooklineError } from '../runtime/errors.js';
import { oddIndents } from '../service/odd-indents.js';
import { isObject, type JsonObject } from '../text/json.js';
import { parseLenientJson } from '../text/lenient-json.js';
import { readText } from './read-text.js';

const QUOTE_IT = 'Put a value that starts with ! or * in quotes.';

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
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  const [problem] = [
    ...oddIndents(text, document),
    ...unquoted(document),
    ...document.errors.map(({ pos, message }) => [pos[0], message] as const),
  ];
  if (problem) {
    const { line } = lineCounter.linePos(problem[0]);
    throw new HooklineError('bad-request', `${source}, line ${line}: ${problem[1]}`);
  }
  keepPatternsAsTyped(document);
  return document.toJS();
}

/** YAML takes `!staging` for a tag on an empty value, and `*-prod` for an alias. */
function unquoted(document: Document): [offset: number, message: string][] {
  const found: [number, string][] = [];
  visit(document, {
    Scalar(_key, { tag, range }) {
      if (tag?.startsWith('!')) found.push([range?.[0] ?? 0, QUOTE_IT]);
    },
    Alias(_key, alias) {
      if (!alias.resolve(document)) found.push([alias.range?.[0] ?? 0, QUOTE_IT]);
    },
  });
  return found;
}

/** As numbers, `1.10` and `007` would match other labels than they seem to. */
function keepPatternsAsTyped(document: Document): void {
  visit(document, {
    Scalar(_key, scalar, path) {
      const isPattern = path.some(
        (node) => isPair(node) && isScalar(node.key) && node.key.value === 'when',
      );
      if (isPattern && typeof scalar.value === 'number') scalar.value = scalar.source;
    },
  });
}
