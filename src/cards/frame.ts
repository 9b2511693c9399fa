import type { Card, Element } from './card.js';
import { withDirection } from './direction.js';
import { ACTIONS_IN_A_ROW, actionSets, leading } from './elements.js';
import { safeImage } from './links.js';
import { withMentions } from './mentions.js';
import { stripeOf } from './stripe.js';
import { CardTemplate } from './template.js';
import bylineTemplate from './templates/byline.json' with { type: 'json' };
import frameTemplate from './templates/frame.json' with { type: 'json' };
import type { Tone } from './tone.js';

const templates = {
  frame: new CardTemplate(frameTemplate),
  byline: new CardTemplate(bylineTemplate),
};

export interface Frame {
  /** Who is speaking: the hook's name, since every post has the bot's name and icon. */
  sender?: string;
  /** The address of a picture beside that name. */
  icon?: string;
  tone?: Tone;
  /** The colour that `tone` is nearest to, as the sender spelt it. */
  colour?: string;
  heading?: Element[];
  body: Element[];
  actions?: Element[];
  /** The body is made of other cards, each of which has its own direction. */
  keepsDirections?: boolean;
}

/** The card around everything that Hookline draws: full width, with a band for its colour. */
export function frame({
  sender = '',
  icon,
  tone,
  colour,
  heading = [],
  body,
  actions = [],
  keepsDirections,
}: Frame): Card {
  const picture = safeImage(icon) ?? '';
  const top: Element[] = [
    ...(sender || picture ? templates.byline.elements({ sender, icon: picture }) : []),
    ...(heading.length > 0 ? [{ type: 'Container', spacing: 'Small', items: heading }] : []),
  ];
  const card = templates.frame.card({
    tone: tone ?? '',
    stripe: stripeOf(colour),
    top: tone ? top : [],
  });
  // The body is added afterwards: it can be large, and it needs no expanding.
  card.body = [
    ...(tone ? (card.body ?? []) : top),
    ...leading(body, { spacing: tone ? 'Medium' : 'Small', separator: false }),
  ];
  // Older clients apply an Action.Execute's fallback only inside an ActionSet.
  const needSets =
    actions.length > ACTIONS_IN_A_ROW || actions.some(({ type }) => type === 'Action.Execute');
  if (needSets) card.body = [...card.body, ...actionSets(actions)];
  else if (actions.length > 0) card.actions = actions;
  return withMentions(keepsDirections ? card : withDirection(card, [...heading, ...body]));
}
