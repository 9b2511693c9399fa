import type { Card } from '../../cards/card.js';
import { leastSize } from '../../cards/size.js';
import { ANSWER_FIELD, ANSWER_VERB, isHooklinesVerb, OWN_VERB_FIELD } from '../../model/answer.js';
import type { AnswerButton, AnswerInput } from '../../model/button.js';
import { isObject, objectsIn, type JsonObject } from '../../text/json.js';
import { textOf } from '../fields.js';
import { listInputRules } from './input-rules.js';

const SENDS = /^Action\.(Submit|Execute)$/i;
/** Each button stores its inputs' rules, so longer lists of choices than this go unchecked. */
const MAX_RULE_BYTES = 4000;

interface Wiring {
  /** Keeps a button, and gives the id for its data. */
  keep: (button: AnswerButton) => string;
  /** Whether Hookline itself has put this button on the card. */
  isWired: (action: JsonObject) => boolean;
  closes: boolean;
}

/**
 * The cards with an id in the data of each of their sender's buttons. Types, verbs and data stay
 * as they were, so that an app's own handlers still find their buttons.
 */
export function withAnswerButtons(cards: Card[], wiring: Wiring): Card[] {
  const buttons = new AnswerButtons(wiring);
  return cards.map((card) =>
    objectsIn(card).some(sends) ? (buttons.rewrite(card, []) as Card) : card,
  );
}

class AnswerButtons {
  private places = 0;

  constructor(private readonly wiring: Wiring) {}

  /** `inputs` are those of the cards around `value`. */
  rewrite(value: unknown, inputs: AnswerInput[]): unknown {
    if (Array.isArray(value)) return value.map((item) => this.rewrite(item, inputs));
    if (!isObject(value)) return value;
    if (sends(value)) return this.wire(value, inputs, this.places++);

    const scope = isOfType(value, /^AdaptiveCard$/i) ? [...inputs, ...inputsOf(value)] : inputs;
    const entries = Object.entries(value).flatMap(([key, item]) => {
      if (!/^refresh$/i.test(key)) return [[key, this.rewrite(item, scope)]];
      // To refresh a card is not to answer it.
      return objectsIn(item).some(({ verb }) => isHooklinesVerb(verb)) ? [] : [[key, item]];
    });
    const node = Object.fromEntries(entries) as JsonObject;
    // A client would send this input's value in the place of the button's id.
    return node.id === ANSWER_FIELD ? { ...node, id: `${ANSWER_FIELD}_` } : node;
  }

  private wire(action: JsonObject, inputs: AnswerInput[], place: number): JsonObject {
    const { keep, isWired, closes } = this.wiring;
    if (isWired(action)) return action;
    const { fallback, data } = action;
    const wired = { ...action };
    if (isObject(fallback)) {
      wired.fallback = sends(fallback)
        ? this.wire(fallback, inputs, place)
        : this.rewrite(fallback, inputs);
    }
    if (isForTeams(action) && !couldForge(data, inputs)) return wired;

    const id = keep({
      title: textOf(action.title) ?? textOf(action.tooltip) ?? 'Submit',
      data: data ?? {},
      inputs: /^none$/i.test(String(action.associatedInputs)) ? [] : inputs,
      place,
      closes,
    });
    const isKept = ([key, value]: [string, unknown]): boolean =>
      key === 'verb' ? !isHooklinesVerb(value) : !(isForTeams(action) && /^msteams$/i.test(key));
    const own = isObject(data) ? Object.entries(data).filter(isKept) : [];
    const kept = Object.fromEntries(own);
    if (isOfType(action, /Submit$/i) && inputs.some(({ id }) => id === 'verb'))
      kept[OWN_VERB_FIELD] = kept.verb ?? ANSWER_VERB;
    wired.data = { ...kept, [ANSWER_FIELD]: id };
    if (isHooklinesVerb(action.verb)) wired.verb = ANSWER_VERB;
    return wired;
  }
}

function isOfType({ type }: JsonObject, pattern: RegExp): boolean {
  return typeof type === 'string' && pattern.test(type);
}

function sends(node: JsonObject): boolean {
  return isOfType(node, SENDS);
}

/** Such as task/fetch, signin, imBack and messageBack. */
function isForTeams(action: JsonObject): boolean {
  const { data } = action;
  if (!isOfType(action, /Submit$/i) || !isObject(data)) return false;
  return Object.entries(data).some(
    ([key, value]) => /^msteams$/i.test(key) && isObject(value) && typeof value.type === 'string',
  );
}

/** A messageBack's value, which may be JSON in a string, reaches the bot as a Submit's data does. */
function couldForge(data: unknown, inputs: AnswerInput[]): boolean {
  const namesVerb = /"hookline\.\w+\\*"|\\u00[2-7]/.test(JSON.stringify(data));
  return namesVerb || inputs.some(({ id }) => id === 'verb');
}

function inputsOf(card: JsonObject): AnswerInput[] {
  const passwords = objectsIn(card).filter(({ style }) => /^password$/i.test(textOf(style) ?? ''));
  const secret = new Set(passwords.map(({ id }) => textOf(id)));
  const rules = [...new Map(listInputRules(card).map((rule) => [rule.id, rule])).values()];
  const isLarge = leastSize(rules, MAX_RULE_BYTES) > MAX_RULE_BYTES;
  return rules.map((rule) => ({
    ...rule,
    ...(isLarge && rule.choices && { kind: 'text', choices: undefined }),
    ...(rule.id === ANSWER_FIELD && { field: `${ANSWER_FIELD}_` }),
    isSecret: secret.has(rule.id),
  }));
}
