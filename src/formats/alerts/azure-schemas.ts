import { shown } from '../../cards/budget.js';
import { isObject, type JsonObject } from '../../text/json.js';
import { Fields } from '../fields.js';

const ENDED = /^(resolved|deactivated)$/i;
/** The stages at which a service's incident or maintenance is over. */
const LAST_STAGES = /^(resolved|rca|completed?|cancell?ed)$/i;
const AZURE_ID = /^\/subscriptions\//i;

/** An alert of an older schema, in the terms of the common one. */
interface Translation {
  resolved: boolean;
  /** What its firing and its resolution share. Absent for an event, which never resolves. */
  identity?: unknown[];
  time?: string;
  essentials: JsonObject;
  alertContext: JsonObject;
}

interface Schema {
  matches(data: Fields): boolean;
  translate(data: Fields): Translation;
}

/** Metric alerts of every generation, log searches of version 2, web tests and autoscale. */
const ruleAlert: Schema = {
  matches(data) {
    const context = data.object('context');
    const isAzure =
      context.has('portalLink') ||
      context.has('conditionType') ||
      ['id', 'resourceId'].some((name) => AZURE_ID.test(context.text(name) ?? ''));
    return data.has('status') && isAzure && (context.has('condition') || data.has('operation'));
  },

  translate(data) {
    const context = data.object('context');
    const given = new Fields(context.value('condition'));
    const criteria = given.has('allOf') ? shown(given.list('allOf')) : [given];
    const [rule, resource] = [context.text('name'), context.text('resourceId')];
    // Each combination of dimensions fires and resolves by itself.
    const dimensions = criteria
      .flatMap((criterion) => shown(criterion.list('dimensions')))
      .map((dimension) => `${dimension.text('name') ?? ''}=${dimension.text('value') ?? ''}`);
    const id = context.peek('id') ?? rule;
    return {
      resolved: ENDED.test(data.text('status') ?? ''),
      identity: context.has('condition') ? [id, resource, dimensions.sort()] : undefined,
      time: context.text('timestamp'),
      essentials: {
        alertRule: rule,
        description: context.text('description') ?? context.text('details'),
        severity: severityOf(context),
        ...resourceOf(context),
      },
      alertContext: {
        operationName: data.text('operation'),
        condition: given.has('allOf') ? given.raw : classicCondition(given),
        ...restOf(context),
      },
    };
  },
};

/** Administrative, policy and security events, and the health of services and resources. */
const activityLog: Schema = {
  matches: (data) => data.object('context').has('activityLog'),

  translate(data) {
    const context = data.object('context');
    const event = context.object('activityLog');
    const properties = new Fields(event.peek('properties'));
    const source = event.text('eventSource')?.toLowerCase();
    const incident = properties.text('trackingId');
    const isHealth = source === 'resourcehealth' || properties.has('currentHealthStatus');
    const subject = incident ?? (isHealth ? event.text('resourceId') : undefined);
    const subscription = event.text('subscriptionId');
    const resource = resourceOf(event);
    const [status, operation] = [event.text('status'), event.text('operationName')];
    return {
      resolved:
        [data.text('status'), status].some((word) => ENDED.test(word ?? '')) ||
        LAST_STAGES.test(properties.text('stage') ?? ''),
      identity: subject === undefined ? undefined : [subscription, subject],
      time: event.text('eventTimestamp'),
      essentials: {
        alertRule: properties.text('title') ?? operation,
        description: event.text('description'),
        severity: event.text('level'),
        ...resource,
        trackingId: incident,
      },
      alertContext: {
        ...restOf(context),
        ...restOf(event),
        operationName: operation,
        status,
        eventSource: event.peek('eventSource'),
        subscriptionId: subscription,
      },
    };
  },
};

/** Version 1, from Log Analytics and Application Insights. It fires anew at each evaluation. */
const logSearch: Schema = {
  matches: (data) =>
    data.has('AlertRuleName') && (data.has('SearchQuery') || data.has('LinkToSearchResults')),

  translate: (data) => ({
    resolved: false,
    time: data.text('SearchIntervalEndtimeUtc'),
    essentials: {
      alertRule: data.text('AlertRuleName'),
      description: data.text('Description'),
      severity: severityOf(data),
      ...resourceOf(data),
    },
    alertContext: {
      operator: data.value('AlertThresholdOperator'),
      threshold: data.value('AlertThresholdValue'),
      SearchResults: data.value('SearchResult'),
      ...restOf(data),
    },
  }),
};

const budget: Schema = {
  matches: (data) =>
    ['BudgetName', 'SpendingAmount', 'NotificationThresholdAmount'].every((name) => data.has(name)),

  translate: (data) => ({
    resolved: false,
    essentials: {},
    alertContext: {
      AlertData: {
        SpentAmount: data.value('SpendingAmount'),
        BudgetThreshold: data.value('Budget'),
        ...restOf(data),
      },
    },
  }),
};

const SCHEMAS = [ruleAlert, activityLog, logSearch, budget];
/** Every post is asked, and most are spared a second index of their keys. */
const BARE_MARKS = ['context', 'AlertRuleName', 'BudgetName'];

/** The oldest schemas have no envelope around their fields. */
function find(payload: Fields): [schema: Schema, data: Fields] | undefined {
  const mayBeBare = BARE_MARKS.some((name) => payload.has(name));
  for (const data of [payload.peek('data'), mayBeBare && payload.raw].filter(isObject)) {
    // Matching reads a copy, so that what it looks at does not count as shown.
    const copy = new Fields(data);
    const schema = SCHEMAS.find((candidate) => candidate.matches(copy));
    if (schema) return [schema, new Fields(data)];
  }
  return undefined;
}

export function isOlderSchema(payload: Fields): boolean {
  return find(payload) !== undefined;
}

/** The `data` that the common schema would have had, with all that is not known here kept. */
export function fromOlderSchema(payload: Fields): { data: Fields; key?: string } | undefined {
  const [schema, data] = find(payload) ?? [];
  if (!schema || !data) return undefined;
  data.ignore('schemaId', 'version');
  const customProperties = data.value('properties');
  const { resolved, identity, time, essentials, alertContext } = schema.translate(data);
  payload.ignore('schemaId', 'data');
  const beside = restOf(payload);
  return {
    key: identity && `azure rule ${JSON.stringify(identity).toLowerCase()}`,
    data: new Fields({
      ...(data.raw !== payload.raw && beside),
      ...restOf(data),
      essentials: {
        ...essentials,
        monitorCondition: resolved ? 'Resolved' : 'Fired',
        [resolved ? 'resolvedDateTime' : 'firedDateTime']: time,
      },
      alertContext,
      customProperties,
    }),
  };
}

/** A classic alert has one criterion, and may give its window as a number with no unit. */
function classicCondition(condition: Fields): JsonObject {
  const window = condition.peek('windowSize');
  const isDuration = typeof window === 'string' && window.startsWith('P');
  return {
    windowSize: isDuration ? condition.value('windowSize') : undefined,
    allOf: [restOf(condition)],
  };
}

function resourceOf(fields: Fields): JsonObject {
  return {
    alertTargetIDs: fields.text('resourceId'),
    configurationItems: fields.text('resourceName'),
    targetResourceGroup: fields.text('resourceGroupName'),
    portalLink: fields.text('portalLink'),
  };
}

function severityOf(fields: Fields): string | undefined {
  return fields.text('severity')?.replace(/^\d$/, 'Sev$&');
}

function restOf(fields: Fields): JsonObject {
  return Object.fromEntries(fields.rest());
}
