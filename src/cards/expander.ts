// The only file that knows of these marks, or of the library's global.
//
// A template's own text is Markdown and its data is not, but adaptivecards-templating gives back one
// joined string. It has no hook for a binding's value, and `$data` and `$when` decide inside it
// which bindings are evaluated on what. So the one thing that can tell data from template afterwards
// is a mark that travels in the string. Unicode sets noncharacters aside for such use, and they are
// taken out of the data first. What stands in for a missing value can be set only on a global, which
// an app may use too: it is swapped for the length of one synchronous call.
import { createRequire } from 'node:module';
import { isObject, listOf, rewriteObjects, type JsonObject } from '../text/json.js';
import { boundFacts, boundText, type Piece } from './bound-text.js';

const OPEN = '\uFDD0';
const CLOSE = '\uFDD1';
/** Stands in for a binding with no value, where the library would leave `${name}` on the card. */
const MISSING = '\uFDD2';
const FENCES = new RegExp(`[${OPEN}${CLOSE}]`, 'g');
const FENCED = new RegExp(`${OPEN}([^${OPEN}${CLOSE}]*)${CLOSE}`);
/** In text, the library writes an expression that fails back out. */
const FAILED_BINDING = new RegExp(`${OPEN}\\$\\{[^${OPEN}${CLOSE}]*\\}${CLOSE}`, 'g');
const NEEDS_CLEANING = new RegExp(`null|"\\$\\{|[${OPEN}${CLOSE}]`);
const TEXT_PROPERTIES = new Set(['title', 'altText', 'label', 'placeholder', 'errorMessage']);

export const BINDING = /(?<!\\)\$\{(?:[^{}'"]|'[^']*'|"[^"]*"|\{[^{}]*\})*\}/g;

interface Template {
  expand(context: { $root: unknown }): unknown;
}

// Not imported: the package's own types pull in the renderer's TypeScript source, which fails to compile.
const templating = createRequire(import.meta.url)('adaptivecards-templating') as {
  Template: new (source: unknown) => Template;
  GlobalSettings: { getUndefinedFieldValueSubstitutionString?: (path: string) => string };
};

/** adaptivecards-templating, made to keep data literal and to leave missing values out. */
export class Expander {
  private readonly template: Template;

  constructor(source: unknown) {
    this.template = new templating.Template(rewriteObjects(source, fenceBindings));
  }

  expand(data: unknown): unknown {
    return rewriteObjects(this.evaluate(data), (node) => withoutFences(withoutMissing(node)));
  }

  /** For a template that is one line of text. Undefined when any of its values is missing. */
  expandText(data: unknown): string | undefined {
    const text = this.evaluate(data);
    if (typeof text === 'number') return String(text);
    const isWhole = typeof text === 'string' && !text.includes(MISSING) && !text.includes('${');
    return isWhole ? text : undefined;
  }

  private evaluate(data: unknown): unknown {
    const settings = templating.GlobalSettings;
    const theirs = settings.getUndefinedFieldValueSubstitutionString;
    settings.getUndefinedFieldValueSubstitutionString = () => MISSING;
    try {
      return this.template.expand({ $root: prepared(data) });
    } finally {
      settings.getUndefinedFieldValueSubstitutionString = theirs;
    }
  }
}

/** Fences the bindings of one object of a template. Numbers thereby come out as text, too. */
function fenceBindings(node: JsonObject): JsonObject {
  const fence = (text: unknown): unknown =>
    typeof text === 'string' ? text.replace(BINDING, (binding) => OPEN + binding + CLOSE) : text;
  if (node.type === 'TextBlock') return { ...node, text: fence(node.text) };
  if (node.type !== 'FactSet' || !Array.isArray(node.facts)) return node;
  const facts = listOf(node.facts).map((fact) =>
    isObject(fact) ? { ...fact, title: fence(fact.title), value: fence(fact.value) } : fact,
  );
  return { ...node, facts };
}

/** The library throws on a null inside text; a missing value it can do. Dates become ISO text. */
function prepared(data: unknown): unknown {
  // Most data needs no cleaning, and a replacer makes JSON.stringify several times slower.
  const json = JSON.stringify(data ?? {});
  if (!NEEDS_CLEANING.test(json)) return JSON.parse(json);
  const clean = (_key: string, value: unknown): unknown =>
    // The mark keeps data that starts with `${` from being taken for a failed binding.
    typeof value === 'string'
      ? value.replace(FENCES, '').replace(/^(?=\$\{)/, MISSING)
      : (value ?? undefined);
  return JSON.parse(JSON.stringify(data ?? {}, clean));
}

function withoutMissing(node: JsonObject): JsonObject {
  const kept: JsonObject = {};
  for (const key of Object.keys(node)) {
    const value = node[key];
    if (value === MISSING || value === null || key === '__proto__') continue;
    if (typeof value === 'string' && (value.includes(OPEN) || value.includes(MISSING)))
      kept[key] = value.replace(FAILED_BINDING, OPEN + CLOSE).replaceAll(MISSING, '');
    else if (Array.isArray(value)) kept[key] = value.filter((item) => item !== MISSING);
    else if (typeof value === 'number' && TEXT_PROPERTIES.has(key)) kept[key] = String(value);
    else kept[key] = value;
  }
  return kept;
}

function withoutFences(node: JsonObject): JsonObject | JsonObject[] {
  if (node.type === 'TextBlock') return boundText(node, piecesOf(node.text));
  if (node.type !== 'FactSet') return node;
  const facts = listOf(node.facts).filter(isObject);
  return boundFacts(
    node,
    facts.map(({ title, value }) => ({ title: piecesOf(title), value: piecesOf(value) })),
  );
}

/** Splitting on the fences leaves the data at the odd places. */
function piecesOf(fenced: unknown): Piece[] {
  const texts = typeof fenced === 'string' ? fenced.split(FENCED) : [];
  return texts.map((text, index) => ({ text: text.replace(FENCES, ''), isData: index % 2 === 1 }));
}
