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

/** What a card shows of the presses of its buttons. */
export interface ShownAnswers {
  /** Who answered what: the latest ones, oldest first. */
  lines: string[];
  /** How many came before those. */
  earlier: number;
  /** Set once a question has its first answer or has timed out. The card then has no buttons. */
  isClosed: boolean;
}

/** `line` is what the card shows of the answer. */
export type StoredAnswer = CardAnswer & { line: string };

/** What is stored of the answers to one post. */
export interface AnswerTotals {
  count: number;
  bytes: number;
  first: CardAnswer | undefined;
}

/** The field of a button's data that holds the id of what is stored for it. */
export const ANSWER_FIELD = 'hooklineAnswer';
/** Repeats an Action.Submit's verb, where an input with the id `verb` would overwrite it. */
export const OWN_VERB_FIELD = 'hooklineVerb';
export const ANSWER_VERB = 'hookline.answer';

export function isHooklinesVerb(verb: unknown): boolean {
  return String(verb).startsWith('hookline.');
}
