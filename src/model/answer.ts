/** One press of a button on a sender's own card, as its sender gets it. */
export interface CardAnswer {
  /** The button's title. */
  action: string;
  /** The button's own data, with what was entered in the card's inputs. */
  data: unknown;
  /** `id` is the Entra object id. */
  user: { id: string; name: string };
  /** ISO 8601. */
  at: string;
}

/** The field of a button's data that holds the id of what is stored for it. */
export const ANSWER_FIELD = 'hooklineAnswer';
/** Repeats an Action.Submit's verb, where an input with the id `verb` would overwrite it. */
export const OWN_VERB_FIELD = 'hooklineVerb';
export const ANSWER_VERB = 'hookline.answer';

export function isHooklinesVerb(verb: unknown): boolean {
  return String(verb).startsWith('hookline.');
}
