import type { Args, Parameter, Pattern } from './pattern.js';
import { readValue, withoutClosing } from './phrase-values.js';

const LETTER = String.raw`[\p{L}\p{N}\p{M}_]`;
/** Not inside a word, which "pre-order" and "don't" are. */
const WORD_STARTS = new RegExp(String.raw`(?<!${LETTER}['’-]?)\S`, 'gu');
const WORD_END = String.raw`(?!['’-]?${LETTER})`;
const VALUE_STARTS = /(?<!\S)\S/gu;
// Neither lets a phrase run on into the next sentence.
const GAP_BEFORE_WORD = /[,:)\]"'”’»]{0,3}\s+/y;
const GAP_BEFORE_VALUE = /\s*[:=—]\s*|\s+(?:[-–#]\s+)?/y;
const ARGUMENT = /^<([\w-]+)(:number|\.\.\.)?>$/;
const SUFFIXES = { word: undefined, number: ':number', rest: '...' };

/** Words and `<arguments>` that call a command from anywhere in a message. */
export class Phrase {
  private readonly parts: (RegExp | Parameter)[] = [];

  constructor(
    private readonly source: string,
    pattern: Pattern,
  ) {
    if (pattern.isCatchAll) this.reject('"*" hears everything already');
    const tokens = withoutClosing(source).trim().split(/\s+/);
    for (const token of tokens) this.parts.push(this.partOf(token, pattern));
    if (!tokens.some((token) => !ARGUMENT.test(token) && /[\p{L}\p{N}]/u.test(token)))
      this.reject('it needs a word to listen for');
    const missing = pattern.parameters.find((one) => !one.optional && !this.parts.includes(one));
    if (missing) this.reject(`it lacks <${missing.name}>, which "${pattern.usage}" requires`);
  }

  get length(): number {
    return this.parts.length;
  }

  /** The arguments at its first place in the message. Nothing backtracks, so the time is linear. */
  hear(message: string): Args | undefined {
    const starts = this.parts[0] instanceof RegExp ? WORD_STARTS : VALUE_STARTS;
    for (const { index } of message.matchAll(starts)) {
      const args = this.hearAt(message, index);
      if (args) return args;
    }
    return undefined;
  }

  private hearAt(message: string, start: number): Args | undefined {
    const args: Args = {};
    let at: number | undefined = start;
    for (const [index, part] of this.parts.entries()) {
      const isWord = part instanceof RegExp;
      if (index > 0) at = skip(isWord ? GAP_BEFORE_WORD : GAP_BEFORE_VALUE, message, at);
      if (at === undefined) return undefined;
      if (isWord) {
        at = skip(part, message, at);
      } else {
        const read = readValue(message, at, part.kind);
        if (read) args[part.name] = read.value;
        at = read?.end;
      }
      if (at === undefined) return undefined;
    }
    return args;
  }

  private partOf(token: string, pattern: Pattern): RegExp | Parameter {
    if (this.parts.some((part) => 'kind' in part && part.kind === 'rest'))
      this.reject('nothing may follow a rest argument');
    const [, name, suffix] = ARGUMENT.exec(token) ?? [];
    if (!name) {
      if (/[<>[\]]/.test(token)) this.reject(`"${token}" is neither a word nor an <argument>`);
      const literal = token.replace(/[\\^$.*+?(){}|/]/g, '\\$&').replace(/['’]/g, "['’]");
      return new RegExp(literal + WORD_END, 'iuy');
    }
    const parameter = pattern.parameters.find((candidate) => candidate.name === name);
    if (!parameter) this.reject(`<${name}> is not an argument of "${pattern.usage}"`);
    if (suffix && suffix !== SUFFIXES[parameter.kind])
      this.reject(`<${name}> has another type in "${pattern.source}"`);
    if (this.parts.includes(parameter)) this.reject(`<${name}> is in it twice`);
    return parameter;
  }

  private reject(reason: string): never {
    throw new TypeError(`The phrase "${this.source}" is wrong: ${reason}.`);
  }
}

/** Where a sticky expression ends, if it matches at `start`. */
function skip(sticky: RegExp, message: string, start: number): number | undefined {
  sticky.lastIndex = start;
  return sticky.test(message) ? sticky.lastIndex : undefined;
}
