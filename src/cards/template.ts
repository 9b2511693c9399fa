import { isCard, isElement, type Card, type Element } from './card.js';
import { Expander } from './expander.js';

/**
 * An Adaptive Card template, parsed once. Data shows as typed and never as Markdown; a missing
 * value shows as nothing, and a TextBlock or fact that it leaves empty is dropped.
 */
export class CardTemplate {
  private readonly expander: Expander;

  constructor(readonly source: unknown) {
    this.expander = new Expander(source);
  }

  card(data: unknown): Card {
    const card = this.expand(data);
    if (!isCard(card))
      throw new TypeError('The template must give one object of type AdaptiveCard.');
    return card;
  }

  /** For a template of a part of a card: an array of elements. */
  elements(data: unknown): Element[] {
    return [this.expand(data)].flat().filter(isElement);
  }

  /** For a template that is one line of text. Undefined when any of its values is missing. */
  text(data: unknown): string | undefined {
    try {
      return this.expander.expandText(data)?.trim() || undefined;
    } catch {
      return undefined;
    }
  }

  expand(data: unknown): unknown {
    return this.expander.expand(data);
  }
}
