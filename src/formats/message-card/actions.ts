import { Buttons } from '../buttons.js';
import type { Fields } from '../fields.js';
import type { Canvas } from '../post.js';

/** Draws the `potentialAction` lists of one card. */
export class ActionDrawer {
  constructor(private readonly canvas: Canvas) {}

  draw(actions: Fields[]): Buttons {
    const buttons = new Buttons(this.canvas.warn);
    for (const action of actions) {
      action.ignore('context', 'id');
      const title = action.text('name') ?? 'Open';
      if (action.type === 'openuri' || action.type === 'viewaction')
        buttons.link(title, linkOf(action));
      else buttons.unavailable(title, `The ${action.type} button "${title}" cannot work in Teams`);
    }
    return buttons;
  }
}

/** A card has one address for each link, so the `default` one wins over those for one system. */
function linkOf(action: Fields): string | undefined {
  const targets = [...action.list('targets', 'uri'), ...action.list('target', 'uri')];
  const isDefault = targets.map((target) => target.text('os')?.toLowerCase() === 'default');
  return targets[Math.max(0, isDefault.indexOf(true))]?.text('uri');
}
