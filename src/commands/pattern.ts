import type { Word } from './words.js';

type Value<Spec> = Spec extends `${string}:number` ? number : string;
type Name<Spec> = Spec extends `${infer Name}:number` | `${infer Name}...` ? Name : Spec;
type Argument<Token> = Token extends `<${infer Spec}>`
  ? Record<Name<Spec> & string, Value<Spec>>
  : Token extends `[${infer Spec}]`
    ? Partial<Record<Name<Spec> & string, Value<Spec>>>
    : unknown;
type Arguments<Source> = Source extends `${infer Token} ${infer Rest}`
  ? Argument<Token> & Arguments<Rest>
  : Argument<Source>;

/** The arguments that a pattern such as `order <id> [count:number] [note...]` gives its handler. */
export type ArgsOf<Source extends string> = string extends Source
  ? Record<string, string | number | undefined>
  : { [Key in keyof Arguments<Source>]: Arguments<Source>[Key] };

const PARAMETER = /^(?:<([\w-]+)(:number|\.\.\.)?>|\[([\w-]+)(:number|\.\.\.)?\])$/;

export interface Parameter {
  name: string;
  optional: boolean;
  kind: 'word' | 'number' | 'rest';
}

export type Args = Record<string, string | number>;
export type Parsed = { args: Args } | { problem: string };

export function numberIn(text: string): number | undefined {
  return /^[-+]?\d+(\.\d+)?$/.test(text) ? Number(text) : undefined;
}

/** A command's name, followed by `<required>`, `[optional]`, `<a:number>` and `<rest...>`. */
export class Pattern {
  /** The words of the name in lower case; none for the catch-all, `*`. */
  readonly keywords: string[] = [];
  readonly name: string;
  readonly parameters: Parameter[] = [];

  constructor(readonly source: string) {
    for (const token of this.isCatchAll ? [] : source.trim().split(/\s+/)) this.addToken(token);
    this.name = this.keywords.join(' ');
    if (!this.name && !this.isCatchAll) this.reject('it must start with a name');
  }

  get isCatchAll(): boolean {
    return this.source === '*';
  }

  get usage(): string {
    return this.source.replace(/(:number|\.\.\.)(?=[>\]])/g, '');
  }

  isNamedBy(words: Word[]): boolean {
    return this.keywords.every((keyword, index) => words[index]?.text.toLowerCase() === keyword);
  }

  /** Whether words follow the name of a command that takes none. */
  isOverrunBy(words: Word[]): boolean {
    return !this.isCatchAll && this.parameters.length === 0 && words.length > this.keywords.length;
  }

  parse(message: string, allWords: Word[]): Parsed {
    const args: Args = {};
    const words = allWords.slice(this.keywords.length);
    for (const [index, { name, optional, kind }] of this.parameters.entries()) {
      const word = words[index];
      if (!word) return optional ? { args } : { problem: `<${name}> is missing.` };
      if (kind === 'rest') {
        const isLast = index === words.length - 1;
        return { args: { ...args, [name]: isLast ? word.text : message.slice(word.start) } };
      }
      const value = kind === 'number' ? numberIn(word.text) : word.text;
      if (value === undefined) return { problem: `<${name}> must be a number.` };
      args[name] = value;
    }
    if (this.isCatchAll || words.length <= this.parameters.length) return { args };
    const hint = this.parameters.length > 0 ? ' Put quotes around a value with spaces in it.' : '';
    return { problem: `That is more than it takes.${hint}` };
  }

  /** The message that calls it with these arguments. */
  spell(args: Args): string {
    const count = this.parameters.findLastIndex(({ name }) => name in args) + 1;
    const values = this.parameters.slice(0, count).map(({ name, kind }) => {
      const value = String(args[name] ?? `[${name}]`);
      return kind === 'word' && /\s/.test(value) ? `"${value}"` : value;
    });
    return [this.name, ...values].join(' ');
  }

  private addToken(token: string): void {
    const match = PARAMETER.exec(token);
    const previous = this.parameters.at(-1);
    if (!match) {
      if (previous || /[<>[\]]/.test(token))
        this.reject(`"${token}" is not a <required> or [optional] argument`);
      this.keywords.push(token.toLowerCase());
      return;
    }
    const optional = token.startsWith('[');
    const suffix = match[2] ?? match[4];
    if (previous?.kind === 'rest') this.reject('nothing may follow a rest argument');
    if (previous?.optional && !optional) this.reject('a required argument follows an optional one');
    this.parameters.push({
      name: match[1] ?? match[3] ?? '',
      optional,
      kind: suffix === undefined ? 'word' : suffix === '...' ? 'rest' : 'number',
    });
  }

  private reject(reason: string): never {
    throw new TypeError(`The command pattern "${this.source}" is wrong: ${reason}.`);
  }
}
