import { cardMessage, type Message } from '../../cards/card.js';
import { withMentionLine } from '../../cards/mention-line.js';
import type { Mentioned } from '../../cards/mentions.js';
import { TEAMS_SIZE } from '../../cards/size.js';
import { CardTemplate } from '../../cards/template.js';
import doctorTemplate from '../../cards/templates/doctor.json' with { type: 'json' };
import { TRIAL_VERB } from '../../model/trial.js';

const template = new CardTemplate(doctorTemplate);

export interface Content {
  text?: string;
  picture?: string;
  filler?: string;
  rows?: { name: string; value: string }[];
  /** Adds the button. */
  trialId?: string;
  mentioned?: Mentioned;
}

export function trialCard(title: string, { mentioned, ...content }: Content = {}): Message {
  const text = 'This is a test, and will be removed.';
  const card = template.card({ title, text, verb: TRIAL_VERB, ...content });
  return cardMessage(withMentionLine(card, mentioned ? [mentioned] : []), 'Hookline doctor');
}

/** As large as the largest that Hookline sends. The bulk is hidden, to spare the channel. */
export function largeCard(title: string): Message {
  const room = TEAMS_SIZE.bytes - TEAMS_SIZE.measure(trialCard(title, { filler: 'x' }));
  return trialCard(title, { filler: 'x'.repeat(Math.floor(room / 2)) });
}
