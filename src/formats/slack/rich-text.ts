import { shown, untilFull } from '../../cards/budget.js';
import { blocksSize } from '../../cards/elements.js';
import { safeLink } from '../../cards/links.js';
import { plainText, type Block } from '../../cards/markup/blocks.js';
import { withEmoji } from '../../cards/markup/emoji.js';
import { LineWriter } from '../../cards/markup/line-writer.js';
import type { Fields } from '../fields.js';

/** One element of a `rich_text` block. */
export function richText(element: Fields): Block[] {
  element.ignore('indent', 'border');
  switch (element.type) {
    case 'rich_text_list': {
      const start =
        element.text('style') === 'ordered' ? (element.number('offset') ?? 0) + 1 : undefined;
      return [
        { kind: 'list', start, items: untilFull(element.list('elements'), richText, blocksSize) },
      ];
    }
    case 'rich_text_quote':
      return [{ kind: 'quote', blocks: lines(element) }];
    case 'rich_text_preformatted':
      return [
        {
          kind: 'code',
          text: shown(element.list('elements')).map(wordsOf).join('') || plainText(lines(element)),
        },
      ];
    default:
      return lines(element);
  }
}

function lines(section: Fields): Block[] {
  const out = new LineWriter();
  for (const piece of shown(section.list('elements'))) {
    const style = piece.object('style');
    const runStyle = {
      bold: style.flag('bold'),
      italic: style.flag('italic'),
      strike: style.flag('strike'),
      code: style.flag('code'),
      href: safeLink(piece.text('url')),
    };
    for (const [index, line] of wordsOf(piece).split('\n').entries()) {
      if (index > 0) out.breakLine();
      out.write(line, runStyle);
    }
  }
  return out.finish();
}

function wordsOf(piece: Fields): string {
  if (piece.type === 'emoji') return withEmoji(`:${piece.text('name') ?? ''}:`);
  const someone = piece.text('user_id') ?? piece.text('usergroup_id') ?? piece.text('range');
  const text = piece.value('text');
  if (typeof text === 'string') return text;
  return someone
    ? `@${someone}`
    : (piece.text('url') ?? piece.text('channel_id') ?? piece.text('fallback') ?? '');
}
