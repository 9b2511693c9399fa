import { stopsAt } from '../cards/budget.js';
import type { Element } from '../cards/card.js';
import { actionSets, blockElements } from '../cards/elements.js';
import { safeImage, safeLink, worthShowing } from '../cards/links.js';
import type { Warn } from '../cards/markup/blocks.js';
import { literal } from '../cards/markup/parse.js';
import { leastSize } from '../cards/size.js';

/** A row of buttons, and a note in place of each one that cannot work in Teams. */
export class Buttons {
  readonly actions: Element[] = [];
  readonly notes: Element[] = [];
  private bytes = 0;

  constructor(private readonly warn: Warn) {}

  /** Asked before each of a sender's buttons: true when no more could be shown. */
  isFull(): boolean {
    return stopsAt(this.bytes);
  }

  add(action: Element): void {
    this.actions.push(action);
    this.bytes += leastSize(action, Infinity);
  }

  link(title: string, address: string | undefined, icon?: string): void {
    const url = safeLink(address);
    if (url)
      this.add({
        type: 'Action.OpenUrl',
        title,
        url,
        ...(safeImage(icon) && { iconUrl: safeImage(icon) }),
      });
    else {
      const shown = address && worthShowing(address) ? `${title}: ${address}` : title;
      this.note(shown, `The button "${title}" has no http(s), mailto or tel address`);
    }
  }

  /** A link that only some payloads have. */
  linkIfAny(title: string, address: string | undefined): void {
    if (address) this.link(title, address);
  }

  unavailable(title: string, reason: string): void {
    this.note(`${title} (not available here)`, reason);
  }

  private note(note: string, reason: string): void {
    this.warn(`${reason}, so it is shown as text.`);
    for (const line of blockElements(literal(note), { isSubtle: true })) {
      this.notes.push(line);
      this.bytes += leastSize(line, Infinity);
    }
  }

  /** For the middle of a card, where buttons need an ActionSet around them. */
  get elements(): Element[] {
    return [...this.notes, ...actionSets(this.actions)];
  }
}
