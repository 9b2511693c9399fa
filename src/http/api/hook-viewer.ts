import { healthOf } from '../../model/health.js';
import type { Hook } from '../../model/hook.js';
import type { Store } from '../../store/store.js';
import { hookView, type HookView } from './views.js';

/** Reads what the views of these hooks need, for all of them at once. */
export async function hookViewer(
  store: Store,
  hooks: Hook[],
  unusedDays?: number,
): Promise<(hook: Hook) => HookView> {
  const ids = hooks.map(({ id }) => id);
  const trafficOf = await store.traffic.of(ids);
  const signsOf = await store.health.of(ids);
  const refusal = await store.signIn.refusal();
  const circumstances = { isBotRefused: Boolean(refusal), unusedDays };
  return (hook) =>
    hookView(hook, trafficOf(hook.id), healthOf(hook, signsOf(hook), circumstances), refusal);
}
