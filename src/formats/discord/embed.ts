import { blockElements, factElements } from '../../cards/elements.js';
import type { Block, Warn } from '../../cards/markup/blocks.js';
import { literal } from '../../cards/markup/parse.js';
import { TITLE_STYLE } from '../../cards/text.js';
import { toneOf } from '../../cards/tone.js';
import { showTime } from '../alerts/time.js';
import { textOf, type Fields } from '../fields.js';
import { besidePicture, pictureElements } from '../images.js';
import { factsOf, withLink, type DrawnAttachment } from '../slack/attachment.js';
import { parseDiscord } from './markdown.js';

/** Discord's colours are numbers, and 0 is none. */
export function colourOf(embed: Fields): string {
  const given = textOf(embed.peek('color'))?.trim() ?? '';
  if (!/^\d{1,8}$/.test(given)) return given;
  return Number(given) > 0 ? `#${Number(given).toString(16).padStart(6, '0')}` : '';
}

/** An `attachment://` picture is an uploaded file, which the card shows anyway. */
function pictureOf(holder: Fields | undefined, name: string): string | undefined {
  holder?.ignore('proxy_url', 'proxy_icon_url', 'width', 'height');
  const url = holder?.text(name);
  return url?.startsWith('attachment://') ? undefined : url;
}

export function drawEmbed(embed: Fields, warn: Warn): DrawnAttachment {
  const read = (holder: Fields, name: string): Block[] => parseDiscord(holder.text(name), warn);
  const picture = (name: string): string | undefined =>
    pictureOf(embed.list(name, 'url')[0], 'url');
  embed.ignore('type', 'color', 'id');
  const [author] = embed.list('author', 'name');
  const footer = embed.object('footer');
  const small = [footer.text('text'), showTime(embed.text('timestamp'))]
    .filter(Boolean)
    .join(' · ');
  const facts = factsOf(embed, (field) => {
    field.ignore('inline');
    return { name: read(field, 'name'), value: read(field, 'value') };
  });
  const colour = colourOf(embed);
  return {
    tone: toneOf(colour),
    colour,
    heading: [
      ...besidePicture(
        blockElements(withLink(literal(author?.text('name') ?? ''), author?.text('url')), {
          weight: 'Bolder',
        }),
        { url: pictureOf(author, 'icon_url'), round: true },
        warn,
      ),
      ...blockElements(withLink(read(embed, 'title'), embed.text('url')), TITLE_STYLE),
    ],
    body: [
      ...besidePicture(
        blockElements(read(embed, 'description')),
        { url: picture('thumbnail') },
        warn,
      ),
      ...factElements(facts),
      ...pictureElements([{ url: picture('image') }], warn),
      ...besidePicture(
        blockElements(literal(small), { size: 'Small', isSubtle: true }),
        { url: pictureOf(footer, 'icon_url') },
        warn,
      ),
    ],
  };
}
