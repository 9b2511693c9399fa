import { isObject, listOf } from '../../text/json.js';
import { textOf } from '../fields.js';

/** More of a list than a short card could use. */
const MAX_ITEMS = 100;

/** Reads a service's payload by paths such as `pull_request.user.login`. Nothing that is missing throws. */
export class Paths {
  constructor(readonly raw: unknown) {}

  value(path: string): unknown {
    return path.split('.').reduce((node, key) => {
      if (Array.isArray(node)) return listOf(node).at(Number(key));
      return isObject(node) && Object.hasOwn(node, key) ? node[key] : undefined;
    }, this.raw);
  }

  has(path: string): boolean {
    return (this.value(path) ?? undefined) !== undefined;
  }

  /** The first of these paths that holds a text, a number or a flag. */
  text(...paths: string[]): string | undefined {
    for (const path of paths) {
      const value = this.value(path);
      const text = typeof value === 'object' ? undefined : textOf(value);
      if (text !== undefined) return text;
    }
    return undefined;
  }

  at(path: string): Paths {
    return new Paths(this.value(path));
  }

  list(path: string, most = MAX_ITEMS): Paths[] {
    return listOf(this.value(path))
      .slice(0, most)
      .map((item) => new Paths(item));
  }

  /** The end of a list, last first. */
  last(path: string): Paths[] {
    return new Paths({ items: listOf(this.value(path)).slice(-MAX_ITEMS).reverse() }).list('items');
  }

  count(path: string): number {
    return listOf(this.value(path)).length;
  }

  /** From a date in words, or milliseconds since 1970. */
  time(...paths: string[]): number | undefined {
    const text = this.text(...paths)?.slice(0, 100) ?? '';
    const time = /^\d+$/.test(text) ? Number(text) : Date.parse(text);
    return time > 0 && Number.isSafeInteger(time) ? time : undefined;
  }
}
