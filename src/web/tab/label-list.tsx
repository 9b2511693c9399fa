import type { JSX } from 'preact';

export function LabelList({ labels }: { labels: Record<string, string> }): JSX.Element {
  return (
    <ul class="labels" aria-label="Labels">
      {Object.entries(labels).map(([name, value]) => (
        <li key={name}>
          <span class="subtle">{name}</span> {value}
        </li>
      ))}
    </ul>
  );
}
