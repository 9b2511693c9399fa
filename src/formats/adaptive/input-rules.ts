import { isObject, listOf, type JsonObject } from '../../text/json.js';
import { textOf } from '../fields.js';
import type { InputRule } from '../message-card/callback.js';

/** The rules of a card's inputs, by id in lower case. A card inside it has its own. */
export function inputRulesOf(
  value: unknown,
  rules = new Map<string, InputRule>(),
): Map<string, InputRule> {
  if (!isObject(value)) for (const item of listOf(value)) inputRulesOf(item, rules);
  else if (typeof value.type === 'string' && value.type.startsWith('Input.')) {
    const id = textOf(value.id);
    if (id) rules.set(id.toLowerCase(), ruleOf(value, id));
  } else if (value.type !== 'Action.ShowCard') inputRulesOf(Object.values(value), rules);
  return rules;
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
