import { createRequire } from 'node:module';
import { rewriteObjects, type JsonObject } from '../text/json.js';
import {
  EMPTY_BINDING,
  FAILED_BINDING,
  fenceBindings,
  FENCES,
  keepDataLiteral,
} from './bound-text.js';
import { isCard, isElement, type Card, type Element } from './card.js';

interface Expander {
  expand(context: { $root: unknown }): unknown;
}

// Not imported: the package's own types pull in the renderer's TypeScript source, which fails to compile.
const templating = createRequire(import.meta.url)('adaptivecards-templating') as {
  Template: new (source: unknown) => Expander;
  GlobalSettings: { getUndefinedFieldValueSubstitutionString?: (path: string) => string };
};

/** Stands in for a binding with no value, where the library would leave `${name}` on the card. */
const MISSING = '\uFDD2';
const TEXT_PROPERTIES = new Set(['title', 'altText', 'label', 'placeholder', 'errorMessage']);

/**
 * An Adaptive Card template, parsed once. Data shows as typed and never as Markdown; a missing
 * value shows as nothing, and a TextBlock or fact that it leaves empty is dropped.
 */
export class CardTemplate {
  private readonly template: Expander;

  constructor(readonly source: unknown) {
    this.template = new templating.Template(rewriteObjects(source, fenceBindings));
  }

  card(data: unknown): Card {
    const card = this.expand(data);
    if (!isCard(card))
      throw new TypeError('The template must give one object of type AdaptiveCard.');
    return card;
  }

  /** For a template of a part of a card: an array of elements. */
  elements(data: unknown): Element[] {
    return [this.expand(data)].flat().filter(isElement);
  }

  /** For a template that is one line of text. Undefined when any of its values is missing. */
  text(data: unknown): string | undefined {
    try {
      const text = this.evaluate(data);
      const isWhole =
        typeof text === 'number' || (typeof text === 'string' && !/\uFDD2|\$\{/.test(text));
      return (isWhole && String(text).trim()) || undefined;
    } catch {
      return undefined;
    }
  }

  expand(data: unknown): unknown {
    return rewriteObjects(this.evaluate(data), (node) => keepDataLiteral(withoutMissing(node)));
  }

  private evaluate(data: unknown): unknown {
    const settings = templating.GlobalSettings;
    const theirs = settings.getUndefinedFieldValueSubstitutionString;
    settings.getUndefinedFieldValueSubstitutionString = () => MISSING;
    try {
      return this.template.expand({ $root: withoutNulls(data) });
    } finally {
      settings.getUndefinedFieldValueSubstitutionString = theirs;
    }
  }
}

/** The library throws on a null inside text; a missing value it can do. Dates become ISO text. */
function withoutNulls(data: unknown): unknown {
  const clean = (_key: string, value: unknown): unknown =>
    // The mark keeps data that starts with `${` from being taken for a failed binding.
    typeof value === 'string'
      ? value.replace(FENCES, '').replace(/^(?=\$\{)/, MISSING)
      : (value ?? undefined);
  return JSON.parse(JSON.stringify(data ?? {}, clean));
}

function withoutMissing(node: JsonObject): JsonObject {
  const kept: JsonObject = {};
  for (const [key, value] of Object.entries(node)) {
    if (value === MISSING || value === null || key === '__proto__') continue;
    if (typeof value === 'string')
      kept[key] = value.replace(FAILED_BINDING, EMPTY_BINDING).replaceAll(MISSING, '');
    else if (Array.isArray(value)) kept[key] = value.filter((item) => item !== MISSING);
    else if (typeof value === 'number' && TEXT_PROPERTIES.has(key)) kept[key] = String(value);
    else kept[key] = value;
  }
  return kept;
}
