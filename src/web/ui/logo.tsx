import type { JSX } from 'preact';

export function Logo(): JSX.Element {
  return (
    <svg
      viewBox="0 0 32 32"
      fill="none"
      stroke="currentColor"
      stroke-width="2.6"
      stroke-linecap="round"
      stroke-linejoin="round"
      aria-hidden="true"
    >
      <circle cx="20" cy="7.5" r="2.7" />
      <path d="M20 10.5V21a5.5 5.5 0 0 1-11 0v-4l3.5 3" />
    </svg>
  );
}
