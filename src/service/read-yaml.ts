import { isAlias, isPair, isScalar, LineCounter, parseDocument, visit, type Document } from 'yaml';

const QUOTE_IT = 'Put a value that starts with ! or * in quotes.';
/** Hundreds of hooks may share one list of routes, and the parser's own bound is 100. */
const MAX_ALIASES = 50_000;

export type Problem = [offset: number, message: string];

export interface Yaml {
  document: Document;
  /** What keeps it from meaning what it seems to. The likeliest causes come first. */
  problems: Problem[];
  lineOf: (offset: number) => number;
  value: () => unknown;
}

/** Reads YAML that a person has written, and that may hold routes. */
export function readYaml(text: string): Yaml {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true });
  const errors = document.errors.map(({ pos, message }): Problem => [pos[0], message]);
  keepPatternsAsTyped(document);
  return {
    document,
    problems: [...unquoted(document), ...errors],
    lineOf: (offset) => lineCounter.linePos(offset).line,
    value: (): unknown => document.toJS({ maxAliasCount: MAX_ALIASES }),
  };
}

/** YAML takes `!staging` for a tag on an empty value, and `*-prod` for an alias. */
function unquoted(document: Document): Problem[] {
  const found: Problem[] = [];
  const anchors = new Set<string | undefined>();
  visit(document, {
    Node(_key, node) {
      if (!isAlias(node)) anchors.add(node.anchor);
      const isMistaken = isAlias(node) ? !anchors.has(node.source) : node.tag?.startsWith('!');
      if (isMistaken) found.push([node.range?.[0] ?? 0, QUOTE_IT]);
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
