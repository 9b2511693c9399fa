import type { Fields } from '../fields.js';

/** Keys that only Slack's format has, so that others beside them leave no doubt. */
const TELLING_KEYS = [
  'as_user',
  'delete_original',
  'icon_emoji',
  'link_names',
  'mrkdwn',
  'replace_original',
  'reply_broadcast',
  'response_type',
  'thread_ts',
  'unfurl_links',
  'unfurl_media',
];
/** Keys of Slack and Mattermost that any JSON might have. */
const COMMON_KEYS = ['channel', 'fallback', 'icon_url', 'parse', 'priority', 'props', 'username'];
/** What a message may have beside its content. */
export const SETTING_KEYS = [...TELLING_KEYS, ...COMMON_KEYS];
/** The oldest senders put an attachment's keys straight on the message. */
export const ATTACHMENT_KEYS = ['color', 'fields', 'pretext'];
const CONTENT_LISTS = ['blocks', 'attachments'];
const MESSAGE_CARD_KEYS = ['sections', 'potentialAction', 'themeColor'];

/** What neither Markdown nor HTML has. `<https://…>` without a label is Markdown's too. */
const OWN_MARKUP = [
  /<(?:https?:\/\/|mailto:)[^\s|<>]+\|[^<>]+>/,
  /<!(?:here|channel|everyone|group|(?:subteam|date)\^[^<>|]+)(?:\|[^<>]*)?>/,
  /<(?:@[\w.-]+|#[CG][A-Z0-9]+)(?:\|[^<>]*)?>/,
];

const HTML_TAG = /<(?:br\s?\/?|\/(?:a|b|i|p|strong|em|li|td))>/i;

export function isSlackMessage(payload: Fields): boolean {
  const has = (name: string): boolean => payload.has(name);
  if (payload.type === 'messagecard' || MESSAGE_CARD_KEYS.some(has)) return false;
  if (CONTENT_LISTS.some((name) => holdsObjects(payload.peek(name)))) return true;
  if (!has('text')) return false;

  const text = payload.peek('text');
  if (payload.hasOnly(['text', 'type']))
    return typeof text === 'string' && OWN_MARKUP.some((markup) => markup.test(text));
  // Slack would show the tags as typed, and nothing else says that it was meant for Slack.
  if (
    typeof text === 'string' &&
    HTML_TAG.test(text) &&
    payload.hasOnly(['text', 'fallback', 'priority'])
  )
    return false;
  const known = ['text', 'type', ...CONTENT_LISTS, ...SETTING_KEYS];
  return (
    payload.hasOnly(known) ||
    (payload.hasOnly([...known, ...ATTACHMENT_KEYS]) && [...SETTING_KEYS, 'pretext'].some(has)) ||
    (typeof text === 'string' && !has('title') && TELLING_KEYS.some(has))
  );
}

function holdsObjects(value: unknown): boolean {
  return [value].flat().some((item) => typeof item === 'object' && item !== null);
}
