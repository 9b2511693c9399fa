import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import type { LabelView } from '../../../http/api/route-views.js';
import { Select } from '../../ui/select.js';
import { TypedChips } from './chips.js';
import { newCondition, type Condition } from './draft.js';
import { within, type FieldErrors } from './editing.js';
import { Errors } from './field.js';

const NOT_SET = '(not set)';

interface ConditionsProps {
  conditions: Condition[];
  labels: LabelView[];
  /** Of the whole route. */
  errors: FieldErrors;
  onChange: (conditions: Condition[]) => void;
}

export function Conditions({ conditions, labels, errors, onChange }: ConditionsProps): JSX.Element {
  const listId = useId();
  return (
    <>
      {conditions.map((condition, index) => {
        const { key, label, isNot, values } = condition;
        const set = (change: Partial<Condition>): void =>
          onChange(conditions.with(index, { ...condition, ...change }));
        const seen = labels.find(({ name }) => name === label.trim().toLowerCase())?.values ?? [];
        return (
          <div key={key} class="condition" role="group" aria-label={`Condition ${index + 1}`}>
            <input
              aria-label="Label"
              placeholder="Label"
              list={listId}
              maxLength={100}
              autocomplete="off"
              autocapitalize="off"
              value={label}
              onInput={(event) => set({ label: event.currentTarget.value })}
            />
            <Select
              label="Comparison"
              options={['is', 'is not']}
              value={isNot ? 'is not' : 'is'}
              onChange={(comparison) => set({ isNot: comparison !== 'is' })}
            />
            <TypedChips
              label="Values"
              placeholder={seen[0] ? `Such as ${seen[0]}` : 'A value; * stands for any text'}
              values={values}
              offers={[...seen, '']}
              nameOf={(value) => value || NOT_SET}
              read={(text) => [text === NOT_SET ? '' : text]}
              onChange={(values) => set({ values })}
            />
            <button
              type="button"
              class="quiet"
              aria-label="Remove this condition"
              onClick={() => onChange(conditions.toSpliced(index, 1))}
            >
              ✕
            </button>
            <Errors
              errors={[
                ...within(errors, `conditions.${key}`),
                ...within(errors, `when.${label.trim()}`),
              ]}
            />
          </div>
        );
      })}
      <datalist id={listId}>
        {labels.map(({ name }) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      <div class="actions">
        {conditions.length === 0 && <span>Any post</span>}
        <button
          type="button"
          class="link"
          onClick={() => onChange([...conditions, newCondition()])}
        >
          + Add a condition
        </button>
      </div>
      <Errors errors={errors.filter(([field]) => field === 'when')} />
    </>
  );
}
