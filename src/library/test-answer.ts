import { isCard, type Card, type Message } from '../cards/card.js';
import { isObject, listOf, objectsIn, type JsonObject } from '../text/json.js';

/** What the app said. */
export interface Answer {
  /** Every word of it, from text and cards alike, a line each. */
  text: string;
  cards: Card[];
  messages: Message[];
  /** Presses the button with this title. What only the clicker is told ends the next answer's text. */
  press(title: string, inputs?: Record<string, string>): Promise<Answer>;
}

export function readMessages(messages: Message[]): Omit<Answer, 'press'> {
  const cards = messages
    .flatMap(({ attachments = [] }) => attachments.map(({ content }) => content))
    .filter(isCard);
  const lines = messages.flatMap(({ text, attachments }) => [
    text,
    ...objectsIn(attachments).flatMap(linesOf),
  ]);
  return { text: lines.filter((line) => typeof line === 'string').join('\n'), cards, messages };
}

export function findButton(message: Message, title: string): JsonObject | undefined {
  return objectsIn(message).find(
    (node) => node.title === title && /^Action\.(Execute|Submit)$/.test(String(node.type)),
  );
}

function linesOf({ type, text, inlines, facts }: JsonObject): unknown[] {
  if (type === 'RichTextBlock')
    return [
      listOf(inlines)
        .map((run) => (isObject(run) ? run.text : run))
        .join(''),
    ];
  if (type === 'FactSet')
    return listOf(facts)
      .filter(isObject)
      .flatMap(({ title, value }) => [title, value]);
  return type === 'TextBlock' ? [text] : [];
}
