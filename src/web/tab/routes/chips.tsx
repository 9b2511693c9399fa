import type { ComponentChildren, JSX } from 'preact';
import { useId } from 'preact/hooks';

interface ChipsProps {
  values: string[];
  onChange: (values: string[]) => void;
  nameOf?: (value: string) => string;
}

/** A list of values, each with a button that removes it. Its child adds more. */
export function Chips({
  values,
  onChange,
  nameOf = String,
  children,
}: ChipsProps & { children: ComponentChildren }): JSX.Element {
  return (
    <div class="chips">
      {values.map((value, index) => (
        <span key={`${index} ${value}`} class="chip">
          {nameOf(value)}
          <button
            type="button"
            aria-label={`Remove ${nameOf(value)}`}
            onClick={() => onChange(values.toSpliced(index, 1))}
          >
            ✕
          </button>
        </span>
      ))}
      {children}
    </div>
  );
}

/**
 * For an element around chips. A new chip can push a button away from under the pointer while it is
 * pressed, so a field keeps the focus until the click is complete.
 */
export const STEADY_CLICKS = {
  onMouseDown(event: MouseEvent): void {
    if (event.target instanceof HTMLButtonElement) event.preventDefault();
  },
  onClickCapture({ target }: MouseEvent): void {
    if (target instanceof HTMLButtonElement) target.focus();
  },
};

interface TypedChipsProps extends ChipsProps {
  label: string;
  placeholder: string;
  offers: string[];
  /** The values in what was typed. */
  read: (text: string) => string[];
}

/** Takes what is typed on Enter or on leaving the field, and an offer as soon as it is picked. */
export function TypedChips({
  label,
  placeholder,
  offers,
  read,
  ...chips
}: TypedChipsProps): JSX.Element {
  const listId = useId();
  const { values, onChange, nameOf = String } = chips;

  function take(input: HTMLInputElement): void {
    const text = input.value.trim();
    input.value = '';
    if (text) onChange([...new Set([...values, ...read(text)])]);
  }

  return (
    <Chips {...chips}>
      <input
        aria-label={label}
        placeholder={values.length === 0 ? placeholder : 'Add another'}
        list={listId}
        autocomplete="off"
        autocapitalize="off"
        onBlur={(event) => take(event.currentTarget)}
        onInput={(event) => {
          // Browsers report a pick as a replacement, or as an event of no type.
          const isPick = !event.inputType || event.inputType === 'insertReplacementText';
          if (isPick) take(event.currentTarget);
        }}
        onKeyDown={(event) => {
          if (event.key === 'Enter' && !event.isComposing) take(event.currentTarget);
        }}
      />
      <datalist id={listId}>
        {offers
          .filter((offer) => !values.includes(offer))
          .map((offer) => (
            <option key={offer} value={nameOf(offer)} />
          ))}
      </datalist>
    </Chips>
  );
}
