import { crc32, deflateSync } from 'node:zlib';
import { Cache } from '../runtime/cache.js';
import type { JsonObject } from '../text/json.js';
import { channelsOf } from './tone.js';

const HEIGHT = 4;
const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
/** One pixel wide, `HEIGHT` high, eight bits for each of red, green and blue. */
const PNG_HEADER = Buffer.from([0, 0, 0, 1, 0, 0, 0, HEIGHT, 8, 2, 0, 0, 0]);

const imageUrls = new Cache<string>(256);

/**
 * Returns a `backgroundImage` that draws a line along a container's top in exactly this colour,
 * which the five container styles cannot do. Returns undefined for text that is not a colour.
 */
export function stripeOf(colour: string | undefined): JsonObject | undefined {
  const rgb = channelsOf(colour ?? '')?.slice(0, 3);
  if (rgb?.length !== 3) return undefined;
  const url = imageUrls.getOrCreate(
    rgb.join(),
    () => `data:image/png;base64,${pngOf(rgb).toString('base64')}`,
  );
  return { url, fillMode: 'RepeatHorizontally', verticalAlignment: 'Top' };
}

function pngOf(rgb: number[]): Buffer {
  const unfilteredRow = [0, ...rgb.map((channel) => Math.min(channel, 255))];
  const pixels = Buffer.from(Array.from({ length: HEIGHT }, () => unfilteredRow).flat());
  return Buffer.concat([
    PNG_SIGNATURE,
    chunk('IHDR', PNG_HEADER),
    chunk('IDAT', deflateSync(pixels)),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

function chunk(type: string, data: Buffer): Buffer {
  const content = Buffer.concat([Buffer.from(type), data]);
  const framed = Buffer.concat([Buffer.alloc(4), content, Buffer.alloc(4)]);
  framed.writeUInt32BE(data.length);
  framed.writeUInt32BE(crc32(content), framed.length - 4);
  return framed;
}
