import type { Incoming } from './context.js';

const EMOJI = String.raw`[#*\d]\ufe0f?\u20e3|\p{Extended_Pictographic}|\p{Regional_Indicator}|\p{Emoji_Modifier}|\ufe0f|\u200d`;
const EVERY_EMOJI = new RegExp(EMOJI, 'gu');
const LEADING_EMOJI = new RegExp(String.raw`^(?:${EMOJI}|\s){1,100}`, 'u');
const MOST_STRAY_WORDS = 7;

export function withoutEmoji(text: string): string {
  return text.replace(EVERY_EMOJI, '');
}

/** Other ways to read a message that is no right call as it stands, such as `ping 👍`. */
export function readingsWithoutEmoji(text: string): string[] {
  return [text.replace(LEADING_EMOJI, ''), withoutEmoji(text).trim()].filter(
    (reading) => reading !== text,
  );
}

/**
 * A webhook called `Order Desk` may be known as just `order`, and Teams may split its mention.
 * The other words are then left at the start, as mentions of nobody.
 */
export function withoutStrayName({
  text,
  mentions,
  door,
}: Incoming): Pick<Incoming, 'text' | 'mentions'> | undefined {
  if (door.name !== 'webhook') return undefined;
  let rest = text;
  let count = 0;
  for (const { id, name } of mentions.slice(0, MOST_STRAY_WORDS)) {
    if (id || name.includes(' ') || !rest.startsWith(name)) break;
    rest = rest.slice(name.length).trimStart();
    count++;
  }
  return count > 0 ? { text: rest, mentions: mentions.slice(count) } : undefined;
}
