import type { Card } from './card.js';
import { CardTemplate } from './template.js';
import noticeTemplate from './templates/notice.json' with { type: 'json' };

const template = new CardTemplate(noticeTemplate);

export interface Notice {
  headline?: string;
  text?: string;
  color?: 'Good' | 'Warning' | 'Attention';
}

/** A line or two of literal text. */
export function noticeCard(notice: Notice): Card {
  return template.card(notice);
}
