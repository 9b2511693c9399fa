import { isObject, listOf, type JsonObject } from '../text/json.js';
import type { SizeLimit } from './size.js';

/** The properties that hold an element's children, in the order in which they are looked for. */
const CHILD_LISTS = ['items', 'facts', 'rows', 'inlines', 'images', 'actions'];
const SIDE_BY_SIDE = ['columns', 'cells'];
const TEXTS = ['text', 'value', 'codeSnippet'];
/** Less room than this is left empty, and not filled with a scrap. */
const SMALLEST_PIECE = 600;

/** What fits, and what is left over; either may be missing. */
type Cut<Value> = [head: Value | undefined, rest: Value | undefined];

/** Divides card elements at their boundaries, going inside one only if no card could hold it. */
export class Cutter {
  constructor(
    private readonly measure: SizeLimit['measure'],
    private readonly roomOnEmptyCard: number,
  ) {}

  cutList(list: unknown[], room: number): [head: unknown[], rest: unknown[]] {
    let left = room;
    for (const [index, item] of list.entries()) {
      const size = this.measure(item) + this.measure(0);
      if (size <= left) {
        left -= size;
        continue;
      }
      const movesWhole = index > 0 && size <= this.roomOnEmptyCard;
      const [head, rest] = movesWhole ? [undefined, item] : this.cut(item, left);
      return [
        [...list.slice(0, index), ...(head === undefined ? [] : [head])],
        // The rest may be very long, and concat copies it faster than a spread.
        (rest === undefined ? [] : [rest]).concat(list.slice(index + 1)),
      ];
    }
    return [list, []];
  }

  private cut(item: unknown, room: number): Cut<unknown> {
    if (room < SMALLEST_PIECE) return [undefined, item];
    if (typeof item === 'string') return this.cutText(item, room);
    if (!isObject(item)) return [undefined, item];

    const list = CHILD_LISTS.find((name) => Array.isArray(item[name]));
    if (list) return this.cutChildren(item, list, room);
    const cells = SIDE_BY_SIDE.find((name) => Array.isArray(item[name]));
    if (cells) return this.cutSideBySide(item, cells, room);
    const text = TEXTS.find((name) => typeof item[name] === 'string');
    if (!text) return [undefined, item];
    const [head, rest] = this.cutText(
      String(item[text]),
      room - this.measure({ ...item, [text]: '' }),
    );
    return head
      ? [{ ...item, [text]: head }, rest ? { ...item, [text]: rest } : undefined]
      : [undefined, item];
  }

  private cutChildren(parent: JsonObject, name: string, room: number): Cut<JsonObject> {
    const children = listOf(parent[name]);
    const [head, rest] = this.cutList(children, room - this.measure({ ...parent, [name]: [] }));
    const hasHeader = parent.type === 'Table' && parent.firstRowAsHeader !== false;
    const header = hasHeader ? children.slice(0, 1) : [];
    const repeated = this.measure(header) < this.roomOnEmptyCard / 4 ? header : [];
    if (head.length <= repeated.length) return [undefined, parent];
    return [
      { ...parent, [name]: head },
      rest.length > 0 ? { ...parent, [name]: repeated.concat(rest) } : undefined,
    ];
  }

  /** Columns keep their places: each gives what fits, and goes on under itself. */
  private cutSideBySide(parent: JsonObject, name: string, room: number): Cut<JsonObject> {
    const columns = listOf(parent[name]).filter(isObject);
    const withItems = (items: unknown[][]): JsonObject => ({
      ...parent,
      [name]: columns.map((column, index) => ({ ...column, items: items[index] ?? [] })),
    });
    let left = room - this.measure(withItems([]));
    const cuts = columns.map((column) => {
      const cut = this.cutList(listOf(column.items), left);
      left -= this.measure(cut[0]);
      return cut;
    });
    const side = (index: 0 | 1): JsonObject | undefined =>
      cuts.some((cut) => cut[index].length > 0)
        ? withItems(cuts.map((cut) => cut[index]))
        : undefined;
    const head = side(0);
    return head ? [head, side(1)] : [undefined, parent];
  }

  /** At a line break or a space if one is near, and never inside a surrogate pair. */
  private cutText(text: string, room: number): Cut<string> {
    let end = Math.min(text.length, room);
    for (let size; end > 0 && (size = this.measure(text.slice(0, end))) > room;) {
      end = Math.floor((end * room) / size) - 1;
    }
    if (end <= 0) return [undefined, text];
    if (end === text.length) return [text, undefined];
    const gap = ['\n', ' ']
      .map((mark) => text.lastIndexOf(mark, end))
      .find((index) => index > end / 2);
    if (gap !== undefined) return [text.slice(0, gap), text.slice(gap + 1)];
    if (/[\uD800-\uDBFF]/.test(text.charAt(end - 1))) end--;
    return [text.slice(0, end), text.slice(end)];
  }
}
