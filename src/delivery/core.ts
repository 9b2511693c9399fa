import type { Renderer } from '../rendering/renderer.js';
import type { Clock } from '../runtime/clock.js';
import type { Log } from '../runtime/log.js';
import type { Metrics } from '../runtime/metrics.js';
import type { Store } from '../store/store.js';

/** What most parts of the service are built from. service/foundation.ts supplies it. */
export interface Core {
  store: Store;
  renderer: Renderer;
  metrics: Metrics;
  clock: Clock;
  log: Log;
}
