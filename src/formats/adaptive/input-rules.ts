import type { InputRule } from '../../model/button.js';
import { isObject, listOf, type JsonObject } from '../../text/json.js';
import { textOf } from '../fields.js';

/** The rules of a card's inputs, by id in lower case. */
export function inputRulesOf(card: unknown): Map<string, InputRule> {
  return new Map(listInputRules(card).map((rule) => [rule.id.toLowerCase(), rule]));
}

/** The rules of a card's inputs. A card inside it has its own. */
export function listInputRules(value: unknown): InputRule[] {
  if (!isObject(value)) return listOf(value).flatMap(listInputRules);
  if (value.type === 'Action.ShowCard') return [];
  if (typeof value.type !== 'string' || !value.type.startsWith('Input.'))
    return listInputRules(Object.values(value));
  const id = textOf(value.id);
  return id ? [ruleOf(value, id)] : [];
}

function ruleOf(input: JsonObject, id: string): InputRule {
  const label = textOf(input.label) ?? textOf(input.title) ?? textOf(input.placeholder) ?? id;
  const basics = { id, field: id, label, required: input.isRequired === true };
  if (input.type === 'Input.Date') return { ...basics, kind: 'date' };
  if (input.type === 'Input.Toggle') {
    const [on, off] = [textOf(input.valueOn) ?? 'true', textOf(input.valueOff) ?? 'false'];
    return { ...basics, kind: 'choice', choices: basics.required ? [on] : [on, off] };
  }
  if (input.type === 'Input.ChoiceSet' && !('choices.data' in input)) {
    const choices = listOf(input.choices)
      .filter(isObject)
      .flatMap(({ value }) => textOf(value) ?? []);
    return { ...basics, kind: input.isMultiSelect === true ? 'choices' : 'choice', choices };
  }
  const { maxLength } = input;
  return {
    ...basics,
    kind: 'text',
    ...(typeof maxLength === 'number' && maxLength > 0 && { maxLength }),
  };
}
