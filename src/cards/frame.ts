import type { Card, Element } from './card.js';
import { ACTIONS_IN_A_ROW, actionSets, leading } from './elements.js';
import { withMentions } from './mentions.js';
import { CardTemplate } from './template.js';
import frameTemplate from './templates/frame.json' with { type: 'json' };
import type { Tone } from './tone.js';

const template = new CardTemplate(frameTemplate);

export interface Frame {
  /** Who is speaking: the hook's name, since every post has the bot's name and icon. */
  sender?: string;
  tone?: Tone;
  heading?: Element[];
  body: Element[];
  actions?: Element[];
}

/** The card around everything that Hookline draws: full width, with a band for its colour. */
export function frame({ sender = '', tone, heading = [], body, actions = [] }: Frame): Card {
  const card = template.card({ sender, tone: tone ?? '', heading });
  // The body is added afterwards: it can be large, and it needs no expanding.
  card.body = [
    ...(card.body ?? []),
    ...leading(body, { spacing: tone ? 'Medium' : 'Small', separator: false }),
  ];
  // Older clients apply an Action.Execute's fallback only inside an ActionSet.
  const needSets =
    actions.length > ACTIONS_IN_A_ROW || actions.some(({ type }) => type === 'Action.Execute');
  if (needSets) card.body = [...card.body, ...actionSets(actions)];
  else if (actions.length > 0) card.actions = actions;
  return withMentions(card);
}
