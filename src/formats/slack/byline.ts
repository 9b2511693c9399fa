import type { Frame } from '../../cards/frame.js';
import { safeImage } from '../../cards/links.js';
import { withEmoji } from '../../cards/markup/emoji.js';
import type { Fields } from '../fields.js';
import type { Canvas } from '../post.js';

const EMOJI_NAME = /^:?([\w+-]{1,40}):?(?::skin-tone-\d:)?$/;
const EMOJI = /^[\p{Extended_Pictographic}\p{Regional_Indicator}]\S{0,10}$/u;

/** As whom Slack would post, beside the hook's own name. */
export function bylineOf(message: Fields, canvas: Canvas): Pick<Frame, 'sender' | 'icon'> {
  const names = new Set([canvas.sender, message.text('username')?.trim(), priorityOf(message)]);
  const words = [...names].filter(Boolean).join(' · ');
  return {
    sender: [emojiOf(message.text('icon_emoji')), words].filter(Boolean).join(' '),
    icon: safeImage(message.text('icon_url')) ?? canvas.icon,
  };
}

/** Nothing for a workspace's own emoji, which only Slack could draw. */
function emojiOf(spelling = ''): string | undefined {
  const name = EMOJI_NAME.exec(spelling.trim())?.[1];
  const emoji = name ? withEmoji(`:${name.toLowerCase()}:`) : spelling.trim();
  return EMOJI.test(emoji) ? emoji : undefined;
}

/** Mattermost labels a post `URGENT` or `IMPORTANT`. */
function priorityOf(message: Fields): string | undefined {
  const [priority] = message.list('priority', 'priority');
  priority?.ignore('requested_ack', 'persistent_notifications');
  const label = priority?.text('priority')?.trim().toUpperCase();
  return label && label !== 'STANDARD' && /^[A-Z]\w{0,19}$/.test(label) ? label : undefined;
}
