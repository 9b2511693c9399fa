import type { JSX } from 'preact';
import type { StatusView } from '../../http/api/status-api.js';
import { useApi } from './api.js';
import { Problem } from './controls.js';

/** Says so while the bot's credentials are refused, when nothing can be said in a channel. */
export function StatusBanner(): JSX.Element {
  const reason = useApi<StatusView>('/status', { live: true }).data?.reason;
  const text = `Messages wait, and none is lost. For Hookline’s admin: ${reason}`;
  return <Problem text={reason ? text : undefined} />;
}
