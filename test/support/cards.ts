import { objectsIn } from '../../src/text/json.js';

export const textCard = (text) => ({ type: 'AdaptiveCard', body: [{ type: 'TextBlock', text }] });

export const cardOf = (message) => (message.content ?? message).attachments[0].content;

export const elementsOf = (card, type) => objectsIn(card).filter((node) => node.type === type);

/** The text of each TextBlock, RichTextBlock and fact, as written in the card. */
export function linesOf(card) {
  return objectsIn(card).flatMap((node) => {
    if (node.type === 'TextBlock') return [node.text];
    if (node.type === 'RichTextBlock') return [node.inlines.map((run) => run.text ?? run).join('')];
    return node.type === 'FactSet' ? node.facts.flatMap(({ title, value }) => [title, value]) : [];
  });
}

/** All that a message says, whether as text or on its cards. */
export function wordsOf(message) {
  const { text, attachments } = message.content ?? message;
  return [text ?? [], linesOf(attachments)].flat().join('\n');
}
