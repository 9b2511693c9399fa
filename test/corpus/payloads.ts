import { corpusFiles } from './corpus.js';

const FOLDERS = ['messagecard', 'adaptive', 'alertmanager', 'azure-monitor', 'grafana', 'slack'];

/** Every payload of the corpus as a sender would post it: Azure's fragments get their envelope. */
export const payloads = FOLDERS.flatMap(corpusFiles).map(({ name, text }) => {
  if (!name.includes('-fragment-')) return { name, text };
  const essentials = {
    alertId: name,
    alertRule: 'A rule',
    severity: 'Sev2',
    monitorCondition: 'Fired',
  };
  const data = { essentials, ...JSON.parse(text) };
  return { name, text: JSON.stringify({ schemaId: 'azureMonitorCommonAlertSchema', data }) };
});
