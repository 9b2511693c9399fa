import type { Card } from '../../cards/card.js';
import { blockElements } from '../../cards/elements.js';
import { parseMarkup } from '../../cards/markup/parse.js';
import { summaryOf } from '../../cards/summary.js';
import { Buttons } from '../buttons.js';
import { Fields } from '../fields.js';
import { flatten } from '../flatten.js';
import type { Canvas, Format } from '../post.js';
import { MOST, scalarLabels, type Label } from '../traits.js';
import { alertCard, alertLabels, alertTone, pairs } from './alert-card.js';
import { readContext } from './azure-context.js';
import { fromOlderSchema, isOlderSchema } from './azure-schemas.js';
import { rankOf } from './severity.js';
import { showTime } from './time.js';

const PORTAL = 'https://portal.azure.com/';
const SERVICE_HEALTH = 'https://app.azure.com/h/';
const SEVERITIES = ['Critical', 'Error', 'Warning', 'Informational', 'Verbose'];

/** Azure Monitor's common alert schema, and the older ones, which are read in its terms. */
export const azureMonitor: Format = {
  name: 'an Azure Monitor alert',

  matches: (payload) => isCommonSchema(payload) || isOlderSchema(payload),

  read(payload) {
    payload.ignore('schemaId');
    const older = isCommonSchema(payload) ? undefined : fromOlderSchema(payload);
    const data = older?.data ?? payload.object('data');
    const essentials = data.object('essentials');
    const resolved = essentials.text('monitorCondition')?.toLowerCase() === 'resolved';
    const title = titleOf(data);
    const [id, rule] = [essentials.text('alertId'), essentials.text('alertRule')];
    const resource = resourcesOf(essentials);
    const given = essentials.text('severity');
    const severity = (meaningOf(given) ?? given)?.toLowerCase();
    return {
      summary: summaryOf(
        `${resolved ? 'Resolved' : 'Fired'}: ${title}${resource && ` on ${resource}`}`,
      ),
      // Test alerts and budgets reuse one id for different things.
      key:
        older?.key ??
        (id &&
          `azure ${JSON.stringify([id.toLowerCase(), rule ?? essentials.text('description')])}`),
      alert: { resolved, rank: rankOf(severity) },
      traits: () => ({
        format: 'azure-monitor',
        title,
        tone: alertTone(resolved, severity),
        own: [...alertLabels(resolved, severity), ...ownLabels(new Fields(data.raw), resource)],
      }),
      draw: (canvas) => [draw(data, { title, resolved }, canvas)],
    };
  },
};

function isCommonSchema(payload: Fields): boolean {
  return new Fields({ data: payload.peek('data') }).object('data').has('essentials');
}

function titleOf(data: Fields): string {
  const budget = data.object('alertContext').object('AlertData').text('BudgetName');
  return (
    data.object('essentials').text('alertRule') ?? (budget ? `Budget ${budget}` : 'Azure alert')
  );
}

function resourcesOf(essentials: Fields): string {
  const named = essentials.texts('configurationItems');
  const fromIds = essentials.texts('alertTargetIDs').map((id) => id.split('/').at(-1));
  return (named.length > 0 ? named : fromIds).join(', ');
}

function resourceGroupOf(essentials: Fields, target = ''): string | undefined {
  return essentials.text('targetResourceGroup') ?? /resourcegroups\/([^/]+)/i.exec(target)?.[1];
}

function meaningOf(severity = ''): string | undefined {
  return SEVERITIES[Number(/^Sev(\d)$/i.exec(severity)?.[1])];
}

function ownLabels(data: Fields, resource: string): Label[] {
  const essentials = data.object('essentials');
  const [target] = essentials.texts('alertTargetIDs');
  const id = target ?? essentials.text('alertId') ?? '';
  // The user's own: an action's properties, and a Prometheus rule's labels.
  const custom = [data.object('customProperties'), data.object('alertContext').object('labels')];
  return [
    ['resource', resource],
    ['resourceGroup', resourceGroupOf(essentials, target)],
    ['resourceType', essentials.text('targetResourceType')],
    ['subscription', /^\/subscriptions\/([^/]+)/i.exec(id)?.[1]],
    ['signalType', essentials.text('signalType')],
    ['monitoringService', essentials.text('monitoringService')],
    ...scalarLabels(custom.flatMap(({ raw }) => Object.entries(raw).slice(0, MOST.items))),
  ];
}

function draw(data: Fields, heading: { title: string; resolved: boolean }, canvas: Canvas): Card {
  const { warn } = canvas;
  const essentials = data.object('essentials');
  const targets = essentials.texts('alertTargetIDs');
  const buttons = portalButtons(essentials, targets[0], canvas);
  const context = readContext(data.object('alertContext'), heading.title, buttons, warn);
  const severity = essentials.text('severity');
  const meaning = meaningOf(severity);
  const custom = flatten(data.object('customProperties').rest());
  const customNames = new Set(custom.map(({ name }) => name));
  essentials.ignore('essentialsVersion', 'alertContextVersion', 'originAlertId');

  return alertCard(
    {
      ...heading,
      status: [heading.resolved ? 'Resolved' : 'Fired'],
      severity: severity && meaning ? `${severity} ${meaning}` : severity,
      description: [
        ...blockElements(parseMarkup(essentials.text('description') ?? '', { warn })),
        ...context.description,
      ],
      measures: context.measures,
      facts: [
        ...pairs({
          Resource: resourcesOf(essentials),
          'Resource group': resourceGroupOf(essentials, targets[0]),
        }),
        ...context.facts.filter(({ name }) => !customNames.has(name)),
        ...custom,
        ...pairs({
          Fired: showTime(essentials.text('firedDateTime')),
          Resolved: showTime(essentials.text('resolvedDateTime')),
        }),
      ],
      evidence: context.evidence,
      members: [],
      details: [
        ...flatten([...essentials.rest(), ...data.rest()]),
        ...pairs({ Target: targets.join('\n') }),
        ...context.details,
      ],
      buttons,
    },
    canvas,
  );
}

function portalButtons(essentials: Fields, target: string | undefined, { warn }: Canvas): Buttons {
  const buttons = new Buttons(warn);
  const id = essentials.text('alertId')?.toWellFormed() ?? '';
  if (/\/Microsoft\.AlertsManagement\/alerts\//i.test(id)) {
    const blade = 'Microsoft_Azure_Monitoring_Alerts/AlertDetails.ReactView';
    buttons.link('View alert', `${PORTAL}#view/${blade}/alertId/${encodeURIComponent(id)}`);
  }
  // A budget alert has no target, but its id starts with its subscription.
  const resource = target ?? /^\/subscriptions\/[^/]+/i.exec(id)?.[0];
  const page = essentials.text('portalLink') ?? (resource && `${PORTAL}#resource${resource}`);
  buttons.linkIfAny('View resource', page);
  const incident = essentials.text('trackingId')?.toWellFormed();
  if (incident)
    buttons.link('View in Service Health', SERVICE_HEALTH + encodeURIComponent(incident));
  buttons.linkIfAny('Investigate', essentials.text('investigationLink'));
  return buttons;
}
