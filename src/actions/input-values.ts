import type { InputRule } from '../model/button.js';
import { HooklineError } from '../runtime/errors.js';
import type { JsonObject } from '../text/json.js';

/**
 * Validates the submitted inputs against the card's rules, and returns the values by lower-case id.
 * `utcOffset` is the clicker's, such as `+02:00`, and is appended to a date with a time.
 */
export function readInputs(
  rules: InputRule[],
  data: JsonObject,
  utcOffset = '',
): Map<string, string> {
  return new Map(rules.map((rule) => [rule.id.toLowerCase(), readInput(rule, data, utcOffset)]));
}

export function readInput(rule: InputRule, data: JsonObject, utcOffset = ''): string {
  const refuse = (problem: string): never => {
    throw new HooklineError('bad-request', `“${rule.label}” ${problem}.`);
  };
  const field = (name = ''): string => {
    const value = (Object.hasOwn(data, name) ? data[name] : undefined) ?? '';
    return typeof value === 'string' || typeof value === 'number'
      ? String(value)
      : refuse('must be text');
  };

  const value = field(rule.field);
  if (value.trim() === '') return rule.required ? refuse('is required') : '';
  switch (rule.kind) {
    case 'text':
      return value.length > (rule.maxLength ?? Infinity)
        ? refuse(`takes at most ${rule.maxLength ?? 0} characters`)
        : value;
    case 'choice':
    case 'choices':
      return isOffered(value, rule) ? value : refuse('must be among its choices');
    case 'date':
      return isDate(value) ? value : refuse('must be a date');
    case 'dateTime': {
      const time = field(rule.timeField) || (rule.required ? refuse('needs a time') : '00:00');
      if (!isDate(value) || !/^([01]\d|2[0-3]):[0-5]\d$/.test(time))
        refuse('must be a date and a time');
      return `${value}T${time}:00${utcOffset}`;
    }
  }
}

/** Teams joins multiple choices with commas, and a choice's own value may contain commas too. */
function isOffered(value: string, { kind, choices = [] }: InputRule): boolean {
  if (kind === 'choice') return choices.includes(value);
  const longestFirst = choices.toSorted((a, b) => b.length - a.length);
  return (
    longestFirst.reduce((rest, choice) => rest.replace(`,${choice},`, ','), `,${value},`) === ','
  );
}

function isDate(value: string): boolean {
  const date = new Date(`${value}T00:00:00Z`);
  return !Number.isNaN(date.getTime()) && date.toISOString().slice(0, 10) === value;
}
