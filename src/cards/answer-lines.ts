import type { ShownAnswers } from '../model/answer.js';
import { withAppended, type Card } from './card.js';
import { CardTemplate } from './template.js';
import answersTemplate from './templates/answers.json' with { type: 'json' };

const template = new CardTemplate(answersTemplate);

export const TIMED_OUT = 'Nobody answered in time.';

export function withAnswerLines(card: Card, answers: ShownAnswers | undefined): Card {
  if (!answers || (answers.lines.length === 0 && !answers.isClosed)) return card;
  const { lines, earlier } = answers;
  const remark = lines.length === 0 ? TIMED_OUT : earlier > 0 ? `And ${earlier} earlier.` : '';
  return withAppended(card, template.elements({ lines, remark }));
}
