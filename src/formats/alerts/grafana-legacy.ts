import { untilFull } from '../../cards/budget.js';
import type { Card } from '../../cards/card.js';
import { blockElements } from '../../cards/elements.js';
import { parseMarkup } from '../../cards/markup/parse.js';
import { summaryOf } from '../../cards/summary.js';
import { Buttons } from '../buttons.js';
import { Fields } from '../fields.js';
import { flatten, labelOf } from '../flatten.js';
import { pictureElements } from '../images.js';
import type { Canvas, Format } from '../post.js';
import { MOST, scalarLabels } from '../traits.js';
import { alertCard, alertLabels, alertTone, measureOf, type Measure } from './alert-card.js';
import { rankOf } from './severity.js';

/** Dashboard alerts, from before Grafana 8. */
export const grafanaLegacy: Format = {
  name: 'a Grafana alert',

  matches: (payload) =>
    payload.has('ruleName') &&
    payload.has('state') &&
    (payload.has('evalMatches') || payload.has('ruleUrl')),

  read(alert) {
    const state = alert.text('state')?.toLowerCase() ?? 'alerting';
    const heading = {
      title: alert.text('ruleName') ?? 'Alert',
      resolved: state === 'ok',
      status: state === 'ok' ? 'Resolved' : labelOf(state),
    };
    const tags = new Fields(alert.peek('tags'));
    const severity = tags.text('severity');
    return {
      summary: summaryOf(`${heading.status}: ${heading.title}`),
      key: `grafana ${JSON.stringify([alert.text('orgId'), alert.text('ruleId'), heading.title])}`,
      alert: { resolved: heading.resolved, rank: rankOf(severity) },
      traits: () => ({
        format: 'grafana',
        title: heading.title,
        tone: alertTone(heading.resolved, severity),
        own: [
          ...alertLabels(heading.resolved, severity),
          ...scalarLabels(Object.entries(tags.raw).slice(0, MOST.items)),
          ['state', state],
        ],
      }),
      draw: (canvas) => [draw(alert, heading, canvas)],
    };
  },
};

function draw(
  alert: Fields,
  heading: { title: string; resolved: boolean; status: string },
  canvas: Canvas,
): Card {
  const { warn } = canvas;
  const buttons = new Buttons(warn);
  buttons.linkIfAny('Open in Grafana', alert.text('ruleUrl'));
  const tags = alert.object('tags');
  return alertCard(
    {
      ...heading,
      status: [heading.status],
      severity: tags.text('severity'),
      description: blockElements(parseMarkup(alert.text('message') ?? '', { warn })),
      measures: untilFull(alert.list('evalMatches'), matchOf),
      facts: flatten(tags.rest()),
      evidence: pictureElements([{ url: alert.text('imageUrl') }], warn),
      members: [],
      details: flatten(alert.rest()),
      buttons,
    },
    canvas,
  );
}

function matchOf(match: Fields): Measure {
  const tags = flatten(match.object('tags').rest()).map(({ name, value }) => `${name}: ${value}`);
  return measureOf(match.text('value'), match.text('metric') ?? 'Value', tags);
}
