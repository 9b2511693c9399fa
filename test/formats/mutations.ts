/** A step into JSON: a key, or an index as text. */
type Path = string[];

export interface Mutation {
  name: string;
  /** The whole body, as text: the deepest cannot be made by `JSON.stringify`. */
  body(): string;
}

const HOLE = '"\uFDEF"';
const deep = (depth: number, open = '{"a":', close = '}'): string =>
  `${open.repeat(depth)}1${close.repeat(depth)}`;
const text = (piece: string, length: number): string =>
  JSON.stringify(piece.repeat(length / piece.length));

/** What takes a field's place, as JSON, from the JSON that it had. */
const REPLACEMENTS: Record<string, (own: string) => string> = {
  'a huge word': () => text('1', 40_000),
  'a huge text': () => text('界 "word" 😀\n', 60_000),
  'huge markup': () => text('*a* <b>`', 12_000),
  'huge control codes': () => text('\u0001\ud800', 10_000),
  'a huge address': () => JSON.stringify(`https://example.com/${'a'.repeat(90_000)}`),
  'a huge inline image': () => JSON.stringify(`data:image/png;base64,${'A'.repeat(90_000)}`),
  'a huge key': (own) => `{${text('k', 50_000)}:${own}}`,
  'a huge number': () => '1e308',
  'a long list of itself': (own) =>
    `[${Array<string>(Math.min(500, Math.ceil(100_000 / own.length)))
      .fill(own)
      .join()}]`,
  'a little over a small card': () => text('a', 700),
  'an empty text': () => '""',
  'an empty list': () => '[]',
  'an empty object': () => '{}',
  null: () => 'null',
  true: () => 'true',
  'a negative number': () => '-1',
  'a mixed list': (own) => `[null,1,"a",[${own}],${own}]`,
  'an object that cannot be text': () => '{"toString":1,"valueOf":1,"__proto__":1,"length":1e9}',
  'itself as text': (own) => JSON.stringify(own),
  'a deep object': () => deep(50),
  'a deep list': () => deep(50, '[', ']'),
  'too deep': () => deep(5000),
  'too deep, as text': () => JSON.stringify(deep(5000)),
  'a deep list, as text': () => JSON.stringify(deep(1900, '[', ']')),
};

/** Each field of a payload, replaced in each way. */
export function mutationsOf(payload: unknown): Mutation[] {
  return fieldsOf(payload, []).flatMap(([path, own]) =>
    Object.entries(REPLACEMENTS).map(([kind, replace]) => ({
      name: `${path.join('.') || 'the payload'} as ${kind}`,
      body: () =>
        JSON.stringify(withHole(payload, path)).replace(HOLE, () => replace(JSON.stringify(own))),
    })),
  );
}

function fieldsOf(value: unknown, path: Path): [Path, unknown][] {
  const children = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return [[path, value], ...children.flatMap(([key, item]) => fieldsOf(item, [...path, key]))];
}

function withHole(value: unknown, [step, ...rest]: Path): unknown {
  if (step === undefined) return JSON.parse(HOLE);
  if (Array.isArray(value)) return value.with(Number(step), withHole(value[Number(step)], rest));
  const object = value as Record<string, unknown>;
  return { ...object, [step]: withHole(object[step], rest) };
}
