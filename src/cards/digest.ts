import { listOf, objectsIn, rewriteObjects, type JsonObject } from '../text/json.js';
import { withAlertControls, type AlertControls } from './alert-controls.js';
import type { Card, Element } from './card.js';
import { isRightToLeft } from './direction.js';
import { actionSets } from './elements.js';
import { frame } from './frame.js';
import { leastSize, TEAMS_SIZE } from './size.js';
import { CardTemplate } from './template.js';
import entryTemplate from './templates/digest-entry.json' with { type: 'json' };
import headingTemplate from './templates/digest-heading.json' with { type: 'json' };
import { textColourOf } from './tone.js';

const templates = {
  entry: new CardTemplate(entryTemplate),
  heading: new CardTemplate(headingTemplate),
};
/** What would stop working, or would collide, inside another card. */
const NEEDS_ITS_OWN_CARD = /"(Input\.\w+|Action\.(Submit|Execute|ToggleVisibility)|mention)"/;

export interface Entry {
  /** Unique in its digest. */
  id: string;
  summary: string;
  /** Named only where it is not the digest's own. */
  sender?: string;
  card: Card;
  controls?: AlertControls;
}

/** A card as one line that opens to show all of it; undefined for a card that must go alone. */
export function digestEntry({ id, summary, sender, card, controls }: Entry): Element[] | undefined {
  if (leastSize(card, TEAMS_SIZE.bytes) > TEAMS_SIZE.bytes) return undefined;
  if ('selectAction' in card || 'refresh' in card || NEEDS_ITS_OWN_CARD.test(JSON.stringify(card)))
    return undefined;
  const { body = [] } = withAlertControls(card, controls, { isEntry: true });
  const whole = [...body, ...actionSets(card.actions ?? [])];
  const content = isOnly(summary, whole)
    ? []
    : listOf(rewriteObjects(whole, ({ id: theirs, bleed, ...element }) => element));
  const line = [sender ? `${sender}: ${summary}` : summary, ...(controls?.states ?? [])].join(
    ' · ',
  );
  const color = textColourOf(whole[0]?.style);
  const items = templates.entry.elements({ id, line, content, color });
  const rtl = card.rtl === true || (content.length === 0 && isRightToLeft([summary]));
  return rtl ? [{ type: 'Container', rtl, separator: true, items }] : items;
}

export function digestCard(sender: string, entries: Element[][], icon?: string): Card {
  return frame({
    sender,
    icon,
    tone: 'emphasis',
    heading: templates.heading.elements({ count: entries.length }),
    body: entries.flat(),
    keepsDirections: true,
  });
}

/** Whether the summary already says all that there is. */
function isOnly(summary: string, elements: Element[]): boolean {
  const isText = ({ type }: JsonObject): boolean =>
    type === 'TextBlock' || type === 'RichTextBlock' || type === 'TextRun';
  if (elements.length !== 1) return false;
  const nodes = objectsIn(elements);
  return (
    nodes.every(isText) &&
    nodes.map(({ text }) => (typeof text === 'string' ? text : '')).join('') === summary
  );
}
