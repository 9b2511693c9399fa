import { untilFull } from '../../cards/budget.js';
import type { Element } from '../../cards/card.js';
import type { Warn } from '../../cards/markup/blocks.js';
import type { InputRule } from '../../model/button.js';
import type { Fields } from '../fields.js';

export interface DrawnInput {
  elements: Element[];
  rule: InputRule;
}

type Basics = Omit<InputRule, 'kind'>;

/** Draws the inputs of one card, giving each an id that no other on the card has. */
export class InputDrawer {
  // Input values arrive mixed with the button's own data.
  private readonly uses = new Map(['verb', 'hookline', 'msteams'].map((name) => [name, 1]));

  constructor(private readonly warn: Warn) {}

  draw(input: Fields): DrawnInput {
    const id = input.text('id') ?? 'input';
    const basics = {
      id,
      field: this.claim(id),
      label: input.text('title') ?? id,
      required: input.flag('isRequired') ?? false,
    };
    if (input.type === 'dateinput') return this.date(input, basics);
    if (input.type === 'multichoiceinput') return choice(input, basics);
    if (input.type !== 'textinput')
      this.warn(`${input.path} is of no known type, so it is a text input.`);
    return text(input, basics);
  }

  private date(input: Fields, basics: Basics): DrawnInput {
    const given = input.text('value');
    const [, day, time] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d))?/.exec(given ?? '') ?? [];
    if (given && !day)
      this.warn(`${input.path}.value is not an ISO date, so the input starts empty.`);
    const date = { ...common('Input.Date', basics), value: day };
    if (!input.flag('includeTime')) return { elements: [date], rule: { ...basics, kind: 'date' } };

    const timeField = this.claim(`${basics.field}-time`);
    const clock = {
      ...common('Input.Time', { ...basics, field: timeField, label: 'Time' }),
      value: time,
    };
    return { elements: [date, clock], rule: { ...basics, kind: 'dateTime', timeField } };
  }

  private claim(id: string): string {
    const uses = this.uses.get(id) ?? 0;
    this.uses.set(id, uses + 1);
    return uses === 0 ? id : this.claim(`${id}-${uses + 1}`);
  }
}

function common(type: string, { field, label, required }: Basics): Element {
  return {
    type,
    id: field,
    label,
    ...(required && { isRequired: true, errorMessage: 'This is required.' }),
  };
}

function text(input: Fields, basics: Basics): DrawnInput {
  const limit = input.number('maxLength');
  const maxLength = limit && limit > 0 ? limit : undefined;
  const element = {
    ...common('Input.Text', basics),
    value: input.text('value'),
    isMultiline: input.flag('isMultiline'),
    maxLength,
  };
  return { elements: [element], rule: { ...basics, kind: 'text', maxLength } };
}

function choice(input: Fields, basics: Basics): DrawnInput {
  const isMultiSelect = input.flag('isMultiSelect') ?? false;
  const choices = untilFull(input.list('choices', 'value'), (option) => {
    const [display, value] = [option.text('display'), option.text('value')];
    return { title: display ?? value ?? '', value: value ?? display ?? '' };
  });
  const style = input.text('style')?.toLowerCase() ?? (isMultiSelect ? 'expanded' : 'compact');
  const element = {
    ...common('Input.ChoiceSet', basics),
    value: input.text('value'),
    style: style === 'expanded' ? 'expanded' : 'compact',
    isMultiSelect,
    choices,
  };
  const kind = isMultiSelect ? 'choices' : 'choice';
  return {
    elements: [element],
    rule: { ...basics, kind, choices: choices.map(({ value }) => value) },
  };
}
