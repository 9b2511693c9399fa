import { untilFull } from '../cards/budget.js';
import type { Element } from '../cards/card.js';
import { blockElements, leading } from '../cards/elements.js';
import { safeLink } from '../cards/links.js';
import type { Warn } from '../cards/markup/blocks.js';
import { parseMarkup } from '../cards/markup/parse.js';
import { CardTemplate } from '../cards/template.js';
import itemTemplate from '../cards/templates/list-item.json' with { type: 'json' };
import type { TextStyle } from '../cards/text.js';
import type { Fields } from './fields.js';
import { besidePicture } from './images.js';

const template = new CardTemplate(itemTemplate);

/** The rows of Teams' list card: results, files and people, under their sections. */
export function listItems(card: Fields, warn: Warn): Element[] {
  return untilFull(card.list('items', 'title'), (item) => rowOf(item, warn)).flat();
}

function rowOf(item: Fields, warn: Warn): Element[] {
  const line = (text: string | undefined, style: TextStyle): Element[] =>
    blockElements(parseMarkup(text ?? '', { warn }), style);
  const id = item.text('id');
  const title = item.text('title') ?? (item.type === 'person' ? id : undefined);
  if (item.type === 'section')
    return leading(line(title, { weight: 'Bolder', isSubtle: true }), {
      separator: true,
      spacing: 'Medium',
    });

  const lines = [
    ...line(title, { weight: 'Bolder' }),
    ...leading(line(item.text('subtitle'), { isSubtle: true }), { spacing: 'None' }),
    ...line(item.text('text'), {}),
  ];
  if (lines.length === 0) return [];
  const tap = item.object('tap');
  tap.ignore('type', 'title');
  const url = safeLink(tap.text('value')) ?? (item.type === 'file' ? safeLink(id) : undefined);
  const items = besidePicture(
    lines,
    { url: item.text('icon'), round: item.type === 'person' },
    warn,
  );
  return template.elements({ items, url: url ?? '' });
}
