import { textOf, type Fields } from '../fields.js';
import { labelsIn } from './group-labels.js';

export const LINK_FIELDS = {
  dashboardURL: 'Dashboard',
  panelURL: 'Panel',
  generatorURL: 'Source',
  silenceURL: 'Silence',
};
const HEADINGS = ['', '**Firing**', '**Resolved**', 'Labels:', 'Annotations:', 'Value: [no value]'];
const TITLE_START = /^\[(FIRING(:\d+)?(, RESOLVED:\d+)?|RESOLVED)\]/;
const NUMBER = /^([-+]?(Inf|[\d.]+(e[-+]?\d+)?)|NaN)$/;

/** The title, unless it is Grafana's default: the state, then nothing but labels' values. */
export function customTitle(group: Fields): string | undefined {
  const title = group.text('title')?.trim();
  if (!title || !TITLE_START.test(title)) return title;
  const labels = [
    ...entriesOf(group, 'groupLabels'),
    ...entriesOf(group, 'commonLabels'),
    ...entriesOf(group.object('alerts'), 'labels'),
  ];
  const known = new Set(labels.flatMap(([, value]) => wordsOf(value)));
  return wordsOf(title.replace(TITLE_START, '')).every((word) => known.has(word))
    ? undefined
    : title;
}

/**
 * The message, unless each of its lines only repeats the alerts, as those of Grafana's default do.
 * Its start tells nothing, since users make their templates from the default.
 */
export function customMessage(group: Fields): string | undefined {
  const message = group.text('message');
  if (!message || !/^\s*\*\*(Firing|Resolved)\*\*/.test(message)) return message;
  const alerts = group.list('alerts');
  const shared = ['commonLabels', 'commonAnnotations'].flatMap((name) => entriesOf(group, name));
  const known = new Set([
    ...HEADINGS,
    ...shared.flatMap(entryLines),
    ...alerts.flatMap(defaultLines),
  ]);
  const queries = new Set(alerts.flatMap((alert) => entriesOf(alert, 'values').map(([id]) => id)));
  // Go and JSON spell a large number differently, so only the queries' names are compared.
  const isValue = (item: string): boolean => {
    const at = item.lastIndexOf('=');
    return queries.has(item.slice(0, at)) && NUMBER.test(item.slice(at + 1));
  };
  const isDefault = (line: string): boolean =>
    known.has(line) ||
    (line.startsWith('Value: ') && line.slice('Value: '.length).split(', ').every(isValue));
  return linesOf(message).every(isDefault) ? undefined : message;
}

function defaultLines(alert: Fields): string[] {
  const entries = [...entriesOf(alert, 'labels'), ...entriesOf(alert, 'annotations')];
  return [
    `Value: ${textOf(alert.peek('valueString')) ?? ''}`,
    ...entries.flatMap(entryLines),
    ...Object.entries(LINK_FIELDS).flatMap(([field, name]) => {
      const url = textOf(alert.peek(field));
      return url ? [`${name}: ${url}`, `${name}: [${url}](${url})`] : [];
    }),
  ].flatMap(linesOf);
}

function entryLines([name, value]: [string, string]): string[] {
  return linesOf(`- ${name} = ${value}`);
}

function entriesOf(fields: Fields, name: string): [name: string, value: string][] {
  return Object.entries(labelsIn(fields, name)).map(([key, value]) => [key, textOf(value) ?? '']);
}

function linesOf(text: string): string[] {
  return text.split('\n').map((line) => line.trim());
}

function wordsOf(text: string): string[] {
  return text.match(/[^\s()]+/g) ?? [];
}
