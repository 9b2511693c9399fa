import type { JSX } from 'preact';

interface SelectProps {
  /** The accessible name. Leave it out if the select is inside a `<label>`. */
  label?: string;
  /** The text of each option by its value, or a list of texts that are their own values. */
  options: Record<string, string> | string[];
  value: string | undefined;
  onChange: (value: string) => void;
}

export function Select({ label, options, value, onChange }: SelectProps): JSX.Element {
  const pairs = Array.isArray(options)
    ? options.map((text) => [text, text])
    : Object.entries(options);
  return (
    <select
      aria-label={label}
      value={value}
      onChange={(event) => onChange(event.currentTarget.value)}
    >
      {pairs.map(([key, text]) => (
        <option key={key} value={key}>
          {text}
        </option>
      ))}
    </select>
  );
}
