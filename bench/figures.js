export const whole = (number) => Math.round(number).toLocaleString('en');
export const percent = (ratio) => `${Math.round(ratio * 100)}%`;
export const duration = (ms) => (ms < 1000 ? `${whole(ms)} ms` : `${(ms / 1000).toFixed(1)} s`);
export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** How often each value occurs, as in “3 × 200, 1 × 503”. */
export function tally(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].map(([value, count]) => `${whole(count)} × ${value}`).join(', ') || 'none';
}
