import { isElement, type Element } from '../../cards/card.js';
import { Cutter } from '../../cards/cut.js';
import { leastSize, withEarlyExit, WORKFLOWS_SIZE } from '../../cards/size.js';
import { CardTemplate } from '../../cards/template.js';
import detailsTemplate from '../../cards/templates/details.json' with { type: 'json' };
import { factGroups } from '../fact-groups.js';
import { outline } from './outline.js';

const template = new CardTemplate(detailsTemplate);
/** Fitting opens a fold that takes half of a card that is too large, so long details get several. */
const BYTES = { whole: 22_000, part: 12_000 };
const { measure } = withEarlyExit(WORKFLOWS_SIZE);

/** Buttons that unfold every value. Unlike a toggle, they also work inside a digest. */
export function detailsButtons(payload: unknown): Element[] {
  return partsOf(elementsOf(payload)).flatMap((body, index) =>
    template
      .elements({ part: index + 1 })
      .map((button) => ({ ...button, card: { ...(button.card as object), body } })),
  );
}

/** Facts and tables read best, but only an outline keeps a large payload on one card. */
function elementsOf(payload: unknown): Element[] {
  const groups = leastSize(payload, BYTES.whole) <= BYTES.whole ? factGroups(payload) : undefined;
  return groups && measure(groups) <= BYTES.whole ? groups : outline(payload);
}

function partsOf(elements: Element[]): Element[][] {
  if (elements.length === 0) return [];
  if (measure(elements) <= BYTES.whole) return [elements];
  const cutter = new Cutter(measure, BYTES.part);
  const parts: Element[][] = [];
  for (let rest: unknown[] = elements; rest.length > 0;) {
    const [head, tail] = cutter.cutList(rest, BYTES.part);
    // What cannot be cut gets a fold to itself.
    parts.push((head.length > 0 ? head : rest.slice(0, 1)).filter(isElement));
    rest = head.length > 0 ? tail : rest.slice(1);
  }
  return parts;
}
