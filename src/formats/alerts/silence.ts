import type { AlertGroup } from '../../model/alert.js';
import type { Fields } from '../fields.js';
import { inAll, labelsIn } from './group-labels.js';

type Matchers = AlertGroup['matchers'];

const MOST = { matchers: 50, characters: 4000, linkLength: 4000 };
/** Alertmanager's form has no way to quote a name. */
const FORM_NAME = /^[^\s\u0085{}!=~,\\"'`]+$/;

/** All of the group's labels or none: with one cut or left out, a silence would miss or hide more. */
export function matchersOf(group: Fields): Matchers {
  const isFilled = ([, value]: [string, unknown]): boolean => value !== '' && value !== null;
  const grouping = Object.entries(labelsIn(group, 'groupLabels')).filter(isFilled);
  const labels =
    grouping.length > 0
      ? grouping
      : inAll(group.list('alerts').map((alert) => labelsIn(alert))).filter(isFilled);
  if (labels.length > MOST.matchers) return [];
  if (labels.some(([name, value]) => name === '' || typeof value === 'object')) return [];
  const matchers: Matchers = labels.map(([name, value]) => [name, String(value)]);
  const length = matchers.reduce((sum, [name, value]) => sum + name.length + value.length, 0);
  return length > MOST.characters ? [] : matchers;
}

/** Alertmanager's page reads its filter as `{name="value", …}`, with each value a JSON string. */
export function silenceFormOf(address: string | undefined, matchers: Matchers): string | undefined {
  const url = URL.parse(address ?? '');
  if (!url || !/^https?:$/.test(url.protocol) || matchers.length === 0) return undefined;
  if (!matchers.every(([name]) => FORM_NAME.test(name) && name.isWellFormed())) return undefined;
  const filter = matchers.map(([name, value]) => `${name}=${JSON.stringify(value)}`).join(', ');
  const page = url.origin + url.pathname.replace(/\/?$/, '/');
  const link = `${page}#/silences/new?filter=${encodeURIComponent(`{${filter}}`)}`;
  return link.length > MOST.linkLength ? undefined : link;
}
