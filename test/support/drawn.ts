import { convert } from '../../src/formats/convert.js';

/** The cards that a payload becomes, with its summary and warnings. */
export function drawn(payload, name?) {
  const { envelope, warnings } = convert(payload, { name });
  const cards = envelope.attachments.map(({ content }) => content);
  return { card: cards[0], cards, summary: envelope.summary, warnings };
}
