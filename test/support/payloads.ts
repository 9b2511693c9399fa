export function alertGroup(status, { name = 'DiskFull', startsAt = '2026-01-01T00:00:00Z' } = {}) {
  const labels = { alertname: name, severity: 'warning', instance: 'db-1' };
  const alerts = [{ status, labels, annotations: { summary: 'The disk is full' }, startsAt }];
  return { version: '4', groupKey: `{}:{alertname="${name}"}`, status, alerts };
}

export function azureAlert(monitorCondition) {
  const essentials = {
    alertId: '/subscriptions/1/providers/Microsoft.AlertsManagement/alerts/2',
    alertRule: 'High CPU',
    severity: 'Sev1',
    monitorCondition,
    alertTargetIDs: [
      '/subscriptions/1/resourcegroups/shop/providers/microsoft.compute/virtualmachines/web-1',
    ],
  };
  const criterion = {
    metricName: 'Percentage CPU',
    operator: 'GreaterThan',
    threshold: '80',
    timeAggregation: 'Average',
    metricValue: 93.123456,
  };
  const alertContext = { condition: { windowSize: 'PT5M', allOf: [criterion] } };
  return { schemaId: 'azureMonitorCommonAlertSchema', data: { essentials, alertContext } };
}
