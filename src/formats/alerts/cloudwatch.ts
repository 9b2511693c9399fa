import type { Card } from '../../cards/card.js';
import { blockElements } from '../../cards/elements.js';
import { literal, parseMarkup } from '../../cards/markup/parse.js';
import { summaryOf } from '../../cards/summary.js';
import { Buttons } from '../buttons.js';
import type { Canvas, Format } from '../post.js';
import { Paths } from '../services/paths.js';
import type { Label } from '../traits.js';
import { alertCard, alertLabels, alertTone, measureOf, pairs, type Measure } from './alert-card.js';
import { rankOf } from './severity.js';
import { parseTime, showTime } from './time.js';

interface State {
  name: string;
  resolved: boolean;
  severity?: string;
  rank?: number;
}

const FIRING: State = { name: 'In alarm', resolved: false, rank: rankOf('high') };
/** Missing data does not end an alarm, and an alarm that follows it is news. */
const STATES = new Map<unknown, State>([
  ['OK', { name: 'Resolved', resolved: true }],
  [
    'INSUFFICIENT_DATA',
    { name: 'Insufficient data', resolved: false, severity: 'warning', rank: rankOf('warning') },
  ],
]);
const COMPARISONS = new Map<unknown, string>([
  ['GreaterThanThreshold', '>'],
  ['GreaterThanOrEqualToThreshold', '≥'],
  ['LessThanThreshold', '<'],
  ['LessThanOrEqualToThreshold', '≤'],
  ['GreaterThanUpperThreshold', 'above the expected band'],
  ['LessThanLowerThreshold', 'below the expected band'],
  ['LessThanLowerOrGreaterThanUpperThreshold', 'outside the expected band'],
]);
const CONSOLES = new Map([
  ['aws-cn', 'console.amazonaws.cn'],
  ['aws-us-gov', 'console.amazonaws-us-gov.com'],
]);
const ARN = /^arn:([\w-]+):cloudwatch:([\w-]+):/;
/** Only the reason has the value: "… datapoints [91.5 (06/03/15 17:43:00)] was greater …". */
const DATAPOINT = /\[(-?[\d.]{1,30}(?:E-?\d{1,3})?) \(/;
/** Together they keep a card under 2,000 visible characters. */
const MOST = { description: 400, reason: 300, fact: 80, dimensions: 3 };

/** A metric, math or composite alarm, as CloudWatch publishes it to SNS. */
export const cloudWatch: Format = {
  name: 'a CloudWatch alarm',

  matches: ({ raw }) => typeof raw.AlarmName === 'string' && typeof raw.NewStateValue === 'string',

  read(fields) {
    fields.rest();
    const alarm = new Paths(fields.raw);
    const title = summaryOf(alarm.text('AlarmName') ?? 'Alarm', 255);
    const state = STATES.get(alarm.text('NewStateValue')) ?? FIRING;
    const { resolved, severity, rank } = state;
    // Older messages have no ARN.
    const id =
      alarm.text('AlarmArn') ?? [alarm.text('AWSAccountId'), alarm.text('Region'), title].join(' ');
    const version = parseTime(alarm.text('StateChangeTime'));
    return {
      summary: summaryOf(`${state.name}: ${title}`),
      key: `cloudwatch ${id}`,
      version,
      deliveryId: version === undefined ? undefined : `cloudwatch ${id} ${state.name} ${version}`,
      alert: { resolved, rank },
      traits: () => ({
        format: 'cloudwatch',
        title,
        tone: alertTone(resolved, severity),
        own: [
          ...alertLabels(resolved, severity),
          ['alertname', title],
          ['state', alarm.text('NewStateValue')],
          ['account', alarm.text('AWSAccountId')],
          ['region', ARN.exec(id)?.[2] ?? alarm.text('Region')],
          ['namespace', metricOf(alarm).text('Namespace')],
          ['metric', metricOf(alarm).text('MetricName')],
          ...dimensionsOf(alarm),
        ],
      }),
      draw: (canvas) => [draw(alarm, title, state, canvas)],
    };
  },
};

/** For metric math, the first metric that it reads. */
function metricOf(alarm: Paths): Paths {
  const query = alarm.list('Trigger.Metrics').find((metric) => metric.has('MetricStat'));
  return query?.at('MetricStat.Metric') ?? alarm.at('Trigger');
}

function dimensionsOf(alarm: Paths): Label[] {
  return metricOf(alarm)
    .list('Dimensions')
    .map((pair) => [summaryOf(pair.text('name', 'Name') ?? '', 40), pair.text('value', 'Value')]);
}

function measuresOf(alarm: Paths): Measure[] {
  const trigger = alarm.at('Trigger');
  if (!alarm.has('Trigger')) return [];
  const result = trigger
    .list('Metrics')
    .find(
      (query) =>
        query.value('ReturnData') === true &&
        query.text('Id') !== trigger.text('ThresholdMetricId'),
    );
  const name =
    trigger.text('MetricName') ??
    result?.text('Label', 'Expression', 'MetricStat.Metric.MetricName');
  const [period, count] = [Number(trigger.text('Period')), trigger.text('EvaluationPeriods')];
  const comparison = [
    trigger.text('ExtendedStatistic', 'Statistic')?.toLowerCase().replace('_', ' '),
    COMPARISONS.get(trigger.text('ComparisonOperator')),
    trigger.text('Threshold'),
    trigger.text('Unit'),
  ];
  const value = DATAPOINT.exec(alarm.text('NewStateReason') ?? '')?.[1];
  const length = period % 60 === 0 ? `${period / 60} min` : `${period} s`;
  return [
    measureOf(value && String(Number(value)), summaryOf(name ?? 'Metric', MOST.fact), [
      summaryOf(comparison.filter(Boolean).join(' '), MOST.fact),
      period && count ? `${summaryOf(count, 10)} × ${length}` : undefined,
    ]),
  ];
}

function consoleLink(alarm: Paths, name: string): string | undefined {
  const [, partition = '', region] = ARN.exec(alarm.text('AlarmArn') ?? '') ?? [];
  const host = CONSOLES.get(partition) ?? 'console.aws.amazon.com';
  return (
    region &&
    `https://${host}/cloudwatch/home?region=${region}#alarmsV2:alarm/${encodeURIComponent(name)}`
  );
}

function draw(alarm: Paths, title: string, state: State, canvas: Canvas): Card {
  const { warn } = canvas;
  const buttons = new Buttons(warn);
  buttons.linkIfAny('Open in CloudWatch', consoleLink(alarm, title));
  const description = alarm.text('AlarmDescription') ?? '';
  const reason = summaryOf(alarm.text('NewStateReason') ?? '', MOST.reason);
  const children = alarm
    .list('TriggeringChildren')
    .flatMap(
      (child) =>
        (typeof child.raw === 'string' ? child.raw : child.text('Arn'))?.split(':alarm:').at(-1) ??
        [],
    );
  const facts = pairs({
    Rule: alarm.text('AlarmRule')?.replace(/arn:[\w:-]{1,80}?:alarm:/g, ''),
    'Triggered by': children.join(', '),
    Namespace: metricOf(alarm).text('Namespace'),
    ...Object.fromEntries(dimensionsOf(alarm).slice(0, MOST.dimensions)),
    Account: alarm.text('AWSAccountId'),
    Region: alarm.text('Region'),
    Since: showTime(alarm.text('StateChangeTime')),
  });
  return alertCard(
    {
      title,
      resolved: state.resolved,
      status: [state.name],
      severity: state.severity,
      description: [
        ...blockElements(parseMarkup(description.slice(0, MOST.description), { warn })),
        ...blockElements(literal(reason), { isSubtle: true }),
      ],
      measures: measuresOf(alarm),
      facts: facts.map(({ name, value }) => ({ name, value: summaryOf(value, MOST.fact) })),
      evidence: [],
      members: [],
      // A long description often ends in the runbook's address.
      details: pairs({
        Description: description.length > MOST.description ? description : undefined,
      }),
      buttons,
    },
    canvas,
  );
}
