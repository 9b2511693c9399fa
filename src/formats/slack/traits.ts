import { plainText } from '../../cards/markup/blocks.js';
import { toneOf } from '../../cards/tone.js';
import { textOf, type Fields } from '../fields.js';
import { peekList, plainWords, type Label, type Traits } from '../traits.js';
import { parseMrkdwn } from './mrkdwn.js';

/** Words with no mark, link or emoji among them, which need no parser. */
const UNMARKED = /^[a-z0-9][a-z0-9 ,/-]*$/i;

export function traitsOf(message: Fields): Traits {
  // A message may have an attachment's fields itself.
  const attachments = [...peekList(message, 'attachments'), message];
  const first = (name: string): string | undefined =>
    attachments.map((attachment) => textOf(attachment.peek(name))).find(Boolean);
  const [block] = peekList(message, 'blocks');
  const header = block?.type === 'header' ? block.object('text').text('text') : undefined;
  return {
    format: 'slack',
    title: wordsOf(header ?? first('title')),
    tone: toneOf(first('color') ?? ''),
    own: fieldLabels(attachments),
  };
}

function* fieldLabels(attachments: Fields[]): Generator<Label> {
  for (const attachment of attachments) {
    for (const field of peekList(attachment, 'fields'))
      yield [wordsOf(field.text('title')).trim().replace(/:$/, ''), wordsOf(field.text('value'))];
  }
}

function wordsOf(mrkdwn: string | undefined): string {
  return plainWords(mrkdwn, (text) => (UNMARKED.test(text) ? text : plainText(parseMrkdwn(text))));
}
