import { stopsAt } from '../../cards/budget.js';
import { withAppended, type Card, type Element } from '../../cards/card.js';
import { leastSize } from '../../cards/size.js';
import type { InputRule } from '../../model/button.js';
import { isObject, objectsIn, type JsonObject } from '../../text/json.js';
import { Buttons } from '../buttons.js';
import { CALL_TYPE } from '../callback-fields.js';
import { Fields } from '../fields.js';
import { callbackOf, inputIdsIn } from '../message-card/callback.js';
import type { Canvas } from '../post.js';
import { inputRulesOf } from './input-rules.js';

/** Where a client draws an action for someone to press. */
const PRESSED = /^(actions|selectAction|inlineAction|fallback)$/i;
const LOOKS = ['id', 'iconUrl', 'style', 'mode', 'tooltip', 'isEnabled'];

/** The inputs that a button can read: its own card's first, then those of the cards around it. */
type Scope = Map<string, InputRule>[];

/** The card with a wired button for each `Action.Http`, and nothing of what those call. */
export function withHttpButtons(card: Card, canvas: Canvas): Card {
  return objectsIn(card).some(isCall) ? new HttpActions(canvas).replaceIn(card) : card;
}

function isCall(node: JsonObject): boolean {
  return Object.keys(node).some((key) => {
    const value = node[key];
    return typeof value === 'string' && /^@?type$/i.test(key) && CALL_TYPE.test(value);
  });
}

class HttpActions {
  /** What goes at the card's end: notes, and buttons for calls that had no place to be pressed. */
  private readonly extra: Buttons;
  /** Inputs are not repeated on the card, but they are stored once for each button. */
  private repeatedBytes = 0;

  constructor(private readonly canvas: Canvas) {
    this.extra = new Buttons(canvas.warn);
  }

  replaceIn(given: Card): Card {
    const card = this.rewrite(given, '', []) as Card;
    if (isObject(card.refresh) && !card.refresh.action) delete card.refresh;
    const { elements } = this.extra;
    return elements.length > 0 ? withAppended(card, elements) : card;
  }

  private rewrite(value: unknown, key: string, outer: Scope): unknown {
    // What a button sends is the sender's own.
    if (key === 'data') return value;
    if (Array.isArray(value))
      return value
        .map((item) => this.rewrite(item, key, outer))
        .filter((item) => item !== undefined);
    if (!isObject(value)) return value;
    if (isCall(value)) return this.replace(new Fields(value), key, outer);
    const scope = value.type === 'AdaptiveCard' ? [inputRulesOf(value), ...outer] : outer;
    const entries = Object.entries(value)
      .map(([name, item]) => [name, this.rewrite(item, name, scope)] as const)
      .filter(([, item]) => item !== undefined);
    return Object.fromEntries(entries);
  }

  private replace(action: Fields, key: string, scope: Scope): Element | undefined {
    const { wire } = this.canvas;
    const isPressed = PRESSED.test(key);
    const isAutomatic = /^(autoInvokeAction|action)$/i.test(key);
    const title = action.text('title') ?? action.text('name') ?? (isAutomatic ? 'Refresh' : 'Send');
    if (stopsAt(this.repeatedBytes) || this.extra.isFull()) return undefined;
    if (!wire) {
      this.extra.unavailable(
        title,
        `The Action.Http button "${title}" works only through the Hookline bot`,
      );
      return undefined;
    }
    const callback = callbackOf(action, title);
    const inputs = inputIdsIn(callback).flatMap(
      (id) => scope.find((rules) => rules.has(id))?.get(id) ?? [],
    );
    this.repeatedBytes += leastSize(inputs, Infinity);
    const looks = LOOKS.filter((name) => action.has(name)).map(
      (name) => [name, action.peek(name)] as const,
    );
    const button = { ...Object.fromEntries(looks), ...wire({ ...callback, inputs }) };
    if (isPressed) return button;
    this.canvas.warn(
      `The card’s ${key.slice(0, 40)} is a button: no call is made without a click.`,
    );
    this.extra.add(button);
    return undefined;
  }
}
