import { readFileSync } from 'node:fs';
import { Expression } from 'adaptive-expressions';
import { codeOf, messageOf } from '../runtime/errors.js';
import { decodeText } from '../text/encoding.js';
import { objectsIn } from '../text/json.js';
import { parseLenientJson } from '../text/lenient-json.js';
import { isCard } from './card.js';
import { BINDING } from './expander.js';
import { CardTemplate } from './template.js';

/** Reads a user's card template, and throws now what would otherwise fail on a live message. */
export function loadTemplateFile(path: string): CardTemplate {
  try {
    const source = parseLenientJson(decodeText(readFileSync(path)));
    if (!isCard(source)) throw new Error('its "type" must be "AdaptiveCard"');
    return checkedTemplate(source);
  } catch (error) {
    const cause = codeOf(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw new Error(`The template ${path} cannot be used: ${cause}`, { cause: error });
  }
}

/** The templating library alone would let an unknown function pass. */
export function checkedTemplate(source: unknown): CardTemplate {
  const texts = objectsIn({ source }).flatMap((object) => Object.values(object).flat());
  for (const text of texts.filter((value) => typeof value === 'string')) {
    if (/(?<!\\)\$\{/.test(text.replace(BINDING, '')))
      throw new Error(`a \${ is not closed in "${text}"`);
    for (const [binding] of text.matchAll(BINDING)) {
      try {
        Expression.parse(binding.slice(2, -1));
      } catch (error) {
        throw new Error(`${binding} is not an expression (${messageOf(error)})`, { cause: error });
      }
    }
  }
  return new CardTemplate(source);
}
