/**
 * The same as `{ ...base, ...extra }`, for code that runs for every post. When a literal begins with
 * a spread and then adds a key, Node 20 builds a new hidden class each time, which is ten times slower.
 * Do not pass a sender's object: a key named `__proto__` would set the result's prototype.
 */
export function merged<Base extends object, Extra extends object>(
  base: Base,
  extra: Extra,
): Base & Extra {
  return Object.assign({}, base, extra);
}
