import { stopsAt } from '../../cards/budget.js';
import type { Element } from '../../cards/card.js';
import { blockElements } from '../../cards/elements.js';
import { isObject } from '../../text/json.js';
import { MASK, maskClaims } from '../claims.js';
import { isBlank, textOf } from '../fields.js';
import { isSecretName, maskCallbacks } from '../mask.js';

/** Each block can go whole into a fold. */
const BLOCK_CHARACTERS = 2500;
const MAX_INDENT = 8;

/** Every value as an indented line, which takes a fraction of the room that facts do. */
export function outline(payload: unknown): Element[] {
  const blocks: string[] = [];
  let [block, size] = ['', 0];
  for (const line of linesOf(maskClaims(maskCallbacks(payload)), 0)) {
    if (stopsAt(size)) break;
    if (block && block.length + line.length > BLOCK_CHARACTERS) {
      blocks.push(block);
      block = '';
    }
    block += block ? `\n${line}` : line;
    size += line.length + 1;
  }
  return [...blocks, block].flatMap((text) =>
    text ? blockElements([{ kind: 'code', text }]) : [],
  );
}

function* linesOf(container: unknown, depth: number): Generator<string> {
  const indent = '  '.repeat(Math.min(depth, MAX_INDENT));
  for (const [key, value] of Object.entries(container as object) as [string, unknown][]) {
    if (isBlank(value)) continue;
    const name = indent + (Array.isArray(container) ? String(Number(key) + 1) : key);
    const items: unknown[] = Array.isArray(value) ? value : [value];
    if (isObject(value) || items.some((item) => typeof item === 'object')) {
      yield `${name}:`;
      yield* linesOf(value, depth + 1);
    } else {
      const isSecret = isSecretName(key) && typeof value === 'string';
      yield `${name}: ${isSecret ? MASK : items.map(textOf).join(', ')}`;
    }
  }
}
