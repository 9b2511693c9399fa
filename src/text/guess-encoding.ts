import { isUtf8 } from 'node:buffer';
import { chineseEvidence, japaneseEvidence, koreanEvidence } from './evidence/east-asian.js';
import { cyrillicEvidence } from './evidence/cyrillic.js';

/** Each weighs a reading, in bits: how much likelier it is as that language than as chance. */
const CANDIDATES: Record<string, (text: string) => number> = {
  'Windows-1251': cyrillicEvidence,
  // Without it as a rival, some of its texts would pass for Windows-1251.
  'KOI8-R': cyrillicEvidence,
  GBK: chineseEvidence,
  'Shift-JIS': japaneseEvidence,
  'EUC-KR': koreanEvidence,
};
const SURE_BITS = 8;
const LEAD_BITS = 4;
const SAMPLE_BYTES = 8192;
/** Enough of what precedes the first high byte to see whether it is inside a Latin word. */
const CONTEXT_BYTES = 1;

/** The legacy encoding in which the bytes plainly read as language, if there is just one. */
export function guessEncoding(bytes: Buffer): string | undefined {
  const start = Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - CONTEXT_BYTES);
  const sample = bytes.subarray(start, start + SAMPLE_BYTES);
  if (isMostlyUtf8(sample)) return undefined;
  const [best, second] = Object.entries(CANDIDATES)
    .map(([name, weigh]) => ({ name, bits: weigh(readingOf(sample, name)) }))
    .sort((a, b) => b.bits - a.bits);
  if (!best || !second) return undefined;
  return best.bits >= SURE_BITS && best.bits - second.bits >= LEAD_BITS ? best.name : undefined;
}

/** As a stream, since the sample may end inside a character. */
function readingOf(sample: Buffer, encoding: string): string {
  return new TextDecoder(encoding).decode(sample, { stream: true });
}

/** UTF-8 that was cut short, or spliced with a stray byte. */
function isMostlyUtf8(sample: Buffer): boolean {
  let balance = 0;
  for (const run of sample.toString('latin1').match(/[\x80-\xff]+/g) ?? [])
    balance += isUtf8(Buffer.from(run, 'latin1')) ? run.length : -run.length;
  return balance > 0;
}
