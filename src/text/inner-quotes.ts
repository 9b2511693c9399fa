import { tryParseJson } from './json.js';

/** What the scanner stops at outside a string, inside one, and in JSON that one holds. */
const OUTSIDE = /["{}[\]:,]|'(?:[^'\\]|\\[^])*'?|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const INSIDE = /\\[^]|"|[{[](?=[\s{[]{0,40}")/g;
const EMBEDDED = /"(?:[^"\\]|\\[^])*"?|[{}[\]]/g;

/** These are tried at a quote. A quotation opens before a word, and not straight after one. */
const OPENS = /(?<=[\s"'([{<>=:,/*_`|-]|[^\0-\x7f]|\\[nrt])"(?![\s,:;}\]]|"[\p{L}\d])/uy;
const INCHES = /(?<=\d)"(?= \p{L})/uy;
/** What may be a field or an item of its own, which a missing quote has drawn into the string. */
const AFTER_SEPARATOR = /(?<=[,{]\s*)"/y;
const BEFORE_COLON = /"\s*:/y;
const BEFORE_VALUE = /"\s*:\s*["{[]/y;
const BEFORE_ITEM = /"\s*,\s*["{[]/y;

const MAX_LENGTH = 256 * 1024;
const MAX_EMBEDDED = 50;

/**
 * The JSON with the quotes inside its values escaped, or undefined unless they plainly are
 * quotations: in pairs, and with nothing among them that could be meant as a field.
 */
export function escapeInnerQuotes(text: string): string | undefined {
  return text.length > MAX_LENGTH ? undefined : new Scanner(text).repaired();
}

class Scanner {
  private position = 0;
  private embedded = 0;

  constructor(private readonly text: string) {}

  repaired(): string | undefined {
    const brackets: string[] = [];
    let result = '';
    let copied = 0;
    let previous = '';
    for (let token; (token = this.next(OUTSIDE));) {
      if (token === '{' || token === '[') brackets.push(token);
      else if (token === '}' || token === ']') brackets.pop();
      else if (token === '"') {
        result += this.text.slice(copied, this.position);
        const isItem = brackets.at(-1) === '[';
        const rest = isItem || previous === ':' ? this.value(isItem) : this.key();
        if (rest === undefined) return undefined;
        result += rest;
        copied = this.position;
      }
      if (!token.startsWith('/')) previous = token;
    }
    return result + this.text.slice(copied);
  }

  private key(): string | undefined {
    const start = this.position;
    for (let token; (token = this.next(INSIDE));)
      if (token === '"') return this.text.slice(start, this.position);
    return undefined;
  }

  /** The rest of a string, with its closing quote. */
  private value(isItem: boolean): string | undefined {
    let result = '';
    let copied = this.position;
    let opened: number | undefined;
    for (let token; (token = this.next(INSIDE));) {
      if (token.startsWith('\\')) continue;
      const at = this.position - 1;
      if (token !== '"') {
        if (!this.skipEmbedded(at)) continue;
      } else if (opened !== undefined) {
        if (this.couldBeStructure(opened, at, isItem)) return undefined;
        opened = undefined;
      } else if (this.isAt(OPENS, at)) opened = at;
      else if (!this.isAt(INCHES, at)) return result + this.text.slice(copied, this.position);
      const literal = JSON.stringify(this.text.slice(at, this.position)).slice(1, -1);
      result += this.text.slice(copied, at) + literal;
      copied = this.position;
    }
    return undefined;
  }

  private couldBeStructure(opened: number, closed: number, isItem: boolean): boolean {
    return (
      this.isAt(BEFORE_VALUE, closed) ||
      (this.isAt(BEFORE_COLON, closed) && this.isAt(AFTER_SEPARATOR, opened)) ||
      (isItem && this.isAt(BEFORE_ITEM, closed))
    );
  }

  /** Passes over whole, valid JSON, such as an API's answer that a script has pasted in. */
  private skipEmbedded(start: number): boolean {
    if (++this.embedded > MAX_EMBEDDED) return false;
    let depth = 1;
    for (let token; depth > 0 && (token = this.next(EMBEDDED));)
      if (!token.startsWith('"')) depth += token === '{' || token === '[' ? 1 : -1;
    if (depth === 0 && tryParseJson(this.text.slice(start, this.position))) return true;
    this.position = start + 1;
    return false;
  }

  private next(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (match) this.position = pattern.lastIndex;
    return match?.[0];
  }

  private isAt(pattern: RegExp, index: number): boolean {
    pattern.lastIndex = index;
    return pattern.test(this.text);
  }
}
