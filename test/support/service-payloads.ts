const JIRA = 'https://jira.example.com/jira';

export function jiraIssue(
  event,
  timestamp,
  { status = 'To Do', category = 'new', fields = {}, ...rest } = {},
) {
  return {
    timestamp,
    webhookEvent: event,
    user: { displayName: 'Ada' },
    issue: {
      id: '100',
      key: 'OPS-7',
      self: `${JIRA}/rest/api/2/issue/100`,
      fields: {
        summary: 'Checkout is slow',
        issuetype: { name: 'Bug' },
        project: { key: 'OPS' },
        priority: { name: 'High' },
        status: { name: status, statusCategory: { key: category } },
        ...fields,
      },
    },
    ...rest,
  };
}

export function devOps(eventType, text, resource?, rest = {}) {
  return {
    id: `${eventType} ${text}`,
    eventType,
    publisherId: 'tfs',
    message: { text },
    resource,
    resourceContainers: { collection: { id: 'c1' } },
    createdDate: '2026-03-01T10:00:00.1234567Z',
    ...rest,
  };
}

export function alarm(state, minute = 0, rest = {}) {
  return {
    AlarmName: 'High CPU',
    AlarmArn: 'arn:aws:cloudwatch:eu-west-1:111122223333:alarm:High CPU',
    AWSAccountId: '111122223333',
    Region: 'EU (Ireland)',
    NewStateValue: state,
    NewStateReason: 'Threshold Crossed: 1 datapoint [93.123456 (01/03/26 10:00:00)] was over 80.',
    StateChangeTime: `2026-03-01T10:0${minute}:00.000+0000`,
    Trigger: {
      MetricName: 'CPUUtilization',
      Namespace: 'AWS/EC2',
      Statistic: 'AVERAGE',
      Dimensions: [{ name: 'InstanceId', value: 'i-1' }],
      Period: 300,
      EvaluationPeriods: 2,
      ComparisonOperator: 'GreaterThanThreshold',
      Threshold: 80,
    },
    ...rest,
  };
}

export function notification(id, message, Subject?) {
  return {
    Type: 'Notification',
    MessageId: id,
    TopicArn: 'arn:aws:sns:eu-west-1:111122223333:ops',
    Subject,
    Message: typeof message === 'string' ? message : JSON.stringify(message),
    Signature: 'private-signature',
    UnsubscribeURL: 'https://sns.example.com/?Action=Unsubscribe&SubscriptionArn=private-arn',
  };
}

export function gridEvent(id, data: unknown = { api: 'PutBlob', contentLength: 512 }) {
  return {
    id,
    topic: '/subscriptions/1/resourceGroups/shop/providers/Microsoft.Storage/storageAccounts/files',
    subject: `/blobServices/default/containers/in/blobs/${id}.csv`,
    eventType: 'Microsoft.Storage.BlobCreated',
    eventTime: '2026-03-01T10:00:00Z',
    data,
  };
}
