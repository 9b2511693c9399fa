import { untilFull } from '../cards/budget.js';
import { isObject } from '../text/json.js';
import { isClaims, MASK, maskClaimsInText } from './claims.js';
import { isBlank, textOf } from './fields.js';
import { isSecretName } from './mask.js';

export interface Pair {
  name: string;
  value: string;
}

/** `buildNumber` and `build_number` as "Build number". Names that are no plain words stay as they are. */
export function labelOf(key: string): string {
  if (!/^[A-Za-z]+([_-][A-Za-z0-9]+)*$/.test(key)) return key;
  const words = key
    .replace(/[_-]/g, ' ')
    .replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** Every value in some JSON, named by its path. */
export function flatten(entries: [string, unknown][], prefix = ''): Pair[] {
  return untilFull(entries, ([key, value]): Pair[] => {
    if (isBlank(value)) return [];
    const name = prefix + labelOf(key);
    if (isClaims(key, value)) return [{ name, value: MASK }];
    if (isObject(value)) return flatten(Object.entries(value), `${name} › `);
    if (isSecretName(key) && typeof value === 'string') return [{ name, value: MASK }];
    if (!Array.isArray(value)) return [{ name, value: maskClaimsInText(textOf(value) ?? '') }];
    if (value.every((item) => typeof item !== 'object')) return [{ name, value: value.join(', ') }];
    return flatten(
      value.map((item, index) => [String(index + 1), item]),
      `${name} `,
    );
  }).flat();
}
