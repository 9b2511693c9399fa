import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Select } from '../ui/select.js';

const UNITS = [
  ['second', 1],
  ['minute', 60],
  ['hour', 3600],
  ['day', 86_400],
] as const;
const UNIT_OPTIONS = Object.fromEntries(UNITS.map(([name, size]) => [size, `${name}s`]));

/** The largest that gives a whole number. */
const unitOf = (seconds: number): (typeof UNITS)[number] =>
  UNITS.findLast(([, size]) => seconds % size === 0) ?? UNITS[0];

export function durationText(seconds: number): string {
  const [name, size] = unitOf(seconds);
  return `${seconds / size} ${name}${seconds === size ? '' : 's'}`;
}

interface DurationProps {
  label: string;
  initial: number | null;
  onChange: (seconds: number | null) => void;
}

/** A number and its unit. */
export function DurationInput({ label, initial, onChange }: DurationProps): JSX.Element {
  const [typed, setTyped] = useState(() => {
    const size: number = unitOf(initial ?? 60)[1];
    return { count: initial === null ? '' : String(initial / size), size };
  });

  function change(next: typeof typed): void {
    setTyped(next);
    onChange(next.count === '' ? null : Math.round(Number(next.count) * next.size));
  }

  return (
    <span class="duration">
      <input
        type="number"
        min="0"
        step="any"
        aria-label={label}
        value={typed.count}
        onInput={(event) => change({ ...typed, count: event.currentTarget.value })}
      />
      <Select
        label="Unit"
        options={UNIT_OPTIONS}
        value={String(typed.size)}
        onChange={(size) => change({ ...typed, size: Number(size) })}
      />
    </span>
  );
}
