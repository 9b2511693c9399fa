import { stopsAt, untilFull } from '../../cards/budget.js';
import type { Warn } from '../../cards/markup/blocks.js';
import { leastSize } from '../../cards/size.js';
import type { InputRule } from '../../model/button.js';
import { Buttons } from '../buttons.js';
import type { Fields } from '../fields.js';
import type { Canvas } from '../post.js';
import { callbackOf } from './callback.js';
import { InputDrawer } from './inputs.js';

/** Draws the `potentialAction` lists of one card. */
export class ActionDrawer {
  private readonly inputs: InputDrawer;
  /** What callbacks have in common is not on the card, but it is stored once for each. */
  private repeatedBytes = 0;

  constructor(
    private readonly canvas: Canvas,
    private readonly correlationId: string | undefined,
  ) {
    this.inputs = new InputDrawer(canvas.warn);
  }

  draw(actions: Fields[], inputs: InputRule[] = []): Buttons {
    const buttons = new Buttons(this.canvas.warn);
    for (const action of actions) {
      if (buttons.isFull() || stopsAt(this.repeatedBytes)) break;
      action.ignore('context', 'id', 'isPrimary');
      const title = action.text('name') ?? action.text('title') ?? 'Open';
      switch (action.type || guessType(action)) {
        case 'openuri':
        case 'viewaction':
        case 'action.openurl':
          buttons.link(title, linkOf(action, this.canvas.warn));
          break;
        case 'actioncard':
          this.addForm(buttons, action, title);
          break;
        case 'httppost':
        case 'action.http':
          this.addCallback(buttons, action, title, inputs);
          break;
        default:
          action.rest();
          buttons.unavailable(
            title,
            `The ${action.text('type') ?? 'untyped'} button "${title}" cannot work in Teams`,
          );
      }
    }
    return buttons;
  }

  private addForm(buttons: Buttons, action: Fields, title: string): void {
    const inputs = untilFull(
      action.list('inputs'),
      (input) => this.inputs.draw(input),
      ({ elements }, enough) => leastSize(elements, enough),
    );
    const inner = this.draw(
      action.list('actions'),
      inputs.map(({ rule }) => rule),
    );
    const body = [...inputs.flatMap(({ elements }) => elements), ...inner.elements];
    buttons.add({ type: 'Action.ShowCard', title, card: { type: 'AdaptiveCard', body } });
  }

  private addCallback(buttons: Buttons, action: Fields, title: string, inputs: InputRule[]): void {
    const callback = { ...callbackOf(action, title), inputs, correlationId: this.correlationId };
    const { wire } = this.canvas;
    if (wire) {
      buttons.add(wire(callback));
      this.repeatedBytes += leastSize([inputs, this.correlationId], Infinity);
    } else
      buttons.unavailable(
        title,
        `The HttpPOST button "${title}" works only through the Hookline bot`,
      );
  }
}

/** Only a link is guessed: an address with a body or headers beside it may be a secret. */
function guessType(action: Fields): string {
  if (action.has('inputs')) return 'actioncard';
  return action.has('targets') || Array.isArray(action.peek('target')) ? 'openuri' : '';
}

/** A button has one address, so the `default` one wins over those for one operating system. */
function linkOf(action: Fields, warn: Warn): string | undefined {
  const targets = [...action.list('targets', 'uri'), ...action.list('target', 'uri')];
  const addresses = untilFull(targets, (target) => ({
    path: target.path,
    os: target.text('os'),
    uri: target.text('uri'),
  }));
  const chosen = addresses.find(({ os }) => os?.toLowerCase() === 'default') ?? addresses[0];
  for (const { path, uri } of addresses) {
    if (uri !== chosen?.uri) warn(`${path} is not used: a button has one address for all systems.`);
  }
  return chosen?.uri ?? action.text('url');
}
