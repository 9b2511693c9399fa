import { shown, untilFull } from '../../cards/budget.js';
import { blockElements, blocksSize } from '../../cards/elements.js';
import type { Block, Warn } from '../../cards/markup/blocks.js';
import { literal, parseMarkup } from '../../cards/markup/parse.js';
import { listOf, tryParseJson } from '../../text/json.js';
import { isTooDeep } from '../../text/nesting.js';
import type { Buttons } from '../buttons.js';
import { isClaimsName, MASK, maskClaimsInText } from '../claims.js';
import { textOf, type Fields } from '../fields.js';
import { flatten, labelOf, type Pair } from '../flatten.js';
import { measureOf, pairs, type Alert, type Measure } from './alert-card.js';
import { showDuration, showTime } from './time.js';

const SHOWN_ROWS = 10;
/** The `properties` of activity-log and health alerts that are sentences, and those that matter most. */
const PROSE_PROPERTIES = ['title', 'description', 'details', 'communication'];
const KEY_PROPERTIES = [
  'service',
  'region',
  'incidentType',
  'stage',
  'trackingId',
  'impactStartTime',
  'impactMitigationTime',
  'currentHealthStatus',
  'previousHealthStatus',
  'type',
  'cause',
  'oldInstancesCount',
  'newInstancesCount',
  'category',
  'threatStatus',
  'actionTaken',
  'filePath',
];
const SEARCH_LINKS = {
  linkToFilteredSearchResultsUI: 'Matching results',
  linkToSearchResultsUI: 'All results',
  linkToSearchResults: 'All results',
};

type AlertContext = Pick<Alert, 'description' | 'measures' | 'facts' | 'evidence' | 'details'>;

/**
 * Reads `alertContext` by the fields that it has, and not by `monitoringService`, whose values are
 * not all documented. A field that is not known here lands in the details.
 */
export function readContext(
  context: Fields,
  title: string,
  buttons: Buttons,
  warn: Warn,
): AlertContext {
  const properties = context.object('properties');
  const condition = context.object('condition');
  const criteria = shown(condition.list('allOf'));
  const searches = [context, ...criteria];
  for (const search of searches) {
    for (const [field, label] of Object.entries(SEARCH_LINKS))
      buttons.linkIfAny(label, search.text(field));
  }
  // The caller's token claims are private; the other two say again, less readably, what is shown.
  context.ignore('claims', 'authorization');
  properties.ignore('impactedServicesTableRows', ...repeatedTranslations(properties));

  const sentences = [
    context.text('DetectionSummary'),
    ...['summary', 'description'].map((name) => context.object('annotations').text(name)),
    ...PROSE_PROPERTIES.map((name) => properties.text(name)),
    ...criteria.map((criterion) => criterion.text('failureDetails')),
  ].filter((sentence) => sentence !== title);
  const queries = [
    ...searches.map((search) => search.text('searchQuery')),
    context.text('expression'),
  ];
  const window = showDuration(condition.text('windowSize'));
  return {
    description: sentences.flatMap((text = '') => blockElements(parseMarkup(text, { warn }))),
    measures: [
      ...criteria.map((criterion) => criterionMeasure(criterion, window)),
      ...otherMeasures(context),
    ].filter(({ value }) => value),
    facts: [...searches.flatMap(dimensionsOf), ...keyFacts(context, properties)],
    evidence: blockElements([
      ...queries.flatMap((text): Block[] => (text ? [{ kind: 'code', text }] : [])),
      ...untilFull(context.object('SearchResults').list('tables'), resultTable, blocksSize).flat(),
    ]),
    details: leftovers([
      ...criteria,
      condition,
      properties,
      context.object('AlertData'),
      context.object('annotations'),
      context.object('SearchResults'),
      context,
    ]),
  };
}

function repeatedTranslations(properties: Fields): string[] {
  const originals = { defaultLanguageTitle: 'title', defaultLanguageContent: 'communication' };
  return Object.entries(originals).flatMap(([copy, original]) =>
    properties.peek(copy) === properties.peek(original) ? copy : [],
  );
}

function thresholdOf(fields: Fields): string | undefined {
  const [operator, threshold] = [fields.text('operator'), fields.text('threshold')];
  return threshold && `threshold: ${labelOf(operator ?? '').toLowerCase()} ${threshold}`;
}

function criterionMeasure(criterion: Fields, window: string | undefined): Measure {
  const name = criterion.text('metricName') ?? criterion.text('metricMeasureColumn') ?? 'Results';
  const aggregation = [criterion.text('timeAggregation'), window].filter(Boolean).join(' over ');
  return measureOf(criterion.text('metricValue'), name, [aggregation, thresholdOf(criterion)]);
}

function otherMeasures(context: Fields): Measure[] {
  const budget = context.object('AlertData');
  const labelled = (label: string, value: string | undefined): string | undefined =>
    value && `${label} ${value}`;
  const limit = labelled('Budget', budget.text('BudgetThreshold'));
  return [
    measureOf(context.text('ResultCount'), 'Results', [thresholdOf(context)]),
    measureOf(context.text('expressionValue'), 'Value', [
      labelled('For', showDuration(context.text('for'))),
    ]),
    measureOf(context.text('DetectedValue'), context.text('SmartDetectorName') ?? 'Detected', [
      labelled('Normally', context.text('NormalValue')),
    ]),
    measureOf(budget.text('SpentAmount'), 'Spent', [
      limit,
      labelled('alert at', budget.text('NotificationThresholdAmount')),
    ]),
    measureOf(budget.text('ForecastedTotalForPeriod'), 'Forecast', [limit]),
  ];
}

function dimensionsOf(search: Fields): Pair[] {
  return [
    ...pairs({ 'Web test': search.text('webTestName') }),
    ...untilFull(search.list('dimensions'), (pair) =>
      pairs({ [pair.text('name') ?? 'Dimension']: pair.text('value') }),
    ).flat(),
  ];
}

function keyFacts(context: Fields, properties: Fields): Pair[] {
  const isEvent = context.has('operationName');
  return [
    ...pairs({
      Operation: context.text('operationName'),
      Status: context.text('status'),
      Caller: context.text('caller'),
    }),
    ...flatten(context.object('labels').rest()),
    // On a metric or log alert, `properties` are the user's own.
    ...(isEvent
      ? KEY_PROPERTIES.flatMap((name) =>
          pairs({ [labelOf(name)]: showTime(properties.text(name)) }),
        )
      : flatten(properties.rest())),
  ];
}

function resultTable(table: Fields): Block[] {
  table.ignore('name');
  const header = shown(table.list('columns')).map((column) => {
    column.ignore('type');
    return column.text('name');
  });
  const all = listOf(table.value('rows')).map((row) => listOf(row).map(textOf));
  if (all.length === 0) return [];
  const rows = [header, ...all.slice(0, SHOWN_ROWS)].map((row) =>
    row.map((cell = '', index) =>
      literal(row !== header && isClaimsName(header[index]) ? MASK : maskClaimsInText(cell)),
    ),
  );
  const more =
    all.length > SHOWN_ROWS ? literal(`The first ${SHOWN_ROWS} of ${all.length} rows.`) : [];
  return [{ kind: 'table', header: true, rows }, ...more];
}

/** Azure nests JSON inside strings. */
function leftovers(all: Fields[]): Pair[] {
  const unpack = (value: unknown): unknown => {
    const mayBeJson = typeof value === 'string' && /^[[{]/.test(value) && value.length < 4000;
    const parsed = mayBeJson ? tryParseJson(value) : undefined;
    return parsed === undefined || isTooDeep(parsed) ? value : parsed;
  };
  return flatten(
    all.flatMap((fields) => fields.rest()).map(([name, value]) => [name, unpack(value)]),
  );
}
