import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { SECOND, type Clock } from './clock.js';

interface Queue {
  measure(): Promise<{ depth: number; oldestAt: number | undefined }>;
}

interface SignIn {
  refusal(): Promise<object | undefined>;
}

/** What /metrics reports. Counters are this process's; the gauges are the whole store's. */
export class Metrics {
  private readonly registry = new Registry();
  readonly contentType = this.registry.contentType;

  readonly intake = this.counter(
    'intake',
    'Posts to hooks, by the status of the answer',
    'status',
    ['200'],
  );
  readonly throttles = this.counter(
    'throttles',
    'Sends that waited for their budget, or were answered 429',
    'by',
    ['pacing', '429'],
  );
  readonly failures = this.counter('delivery_failures', 'Failed delivery attempts', 'kind', [
    'retried',
    'permanent',
  ]);
  readonly clicks = this.counter('clicks', 'Presses of HttpPOST buttons', 'outcome', [
    'succeeded',
    'failed',
    'refused',
    'unknown',
  ]);
  readonly deliverySeconds = new Histogram({
    name: 'hookline_delivery_latency_seconds',
    help: 'From acknowledgement to delivery',
    buckets: [0.025, 0.05, 0.1, 0.25, 1, 5, 30, 120, 600, 3600],
    registers: [this.registry],
  });
  private readonly depth = this.gauge('queue_depth', 'Messages that wait');
  private readonly age = this.gauge(
    'queue_oldest_age_seconds',
    'How long the oldest of them has waited',
  );
  private readonly refused = this.gauge(
    'bot_credentials_refused',
    '1 from a refusal of the bot’s credentials until a call to Teams works',
  );

  constructor(
    private readonly queue: Queue,
    private readonly clock: Clock,
    private readonly signIn: SignIn,
  ) {}

  async report(): Promise<string> {
    // The counters matter most when the database is away.
    const refused = this.signIn.refusal().then(
      (refusal) => (refusal ? 1 : 0),
      () => NaN,
    );
    const { depth, oldestAt } = await this.queue
      .measure()
      .catch(() => ({ depth: NaN, oldestAt: NaN }));
    this.depth.set(depth);
    this.age.set(oldestAt === undefined ? 0 : (this.clock.now() - oldestAt) / SECOND);
    this.refused.set(await refused);
    return this.registry.metrics();
  }

  /** The known series start at zero, so that a rate over them sees the first event. */
  private counter<Label extends string>(
    name: string,
    help: string,
    label: Label,
    known: string[],
  ): Counter<Label> {
    const counter = new Counter({
      name: `hookline_${name}_total`,
      help,
      labelNames: [label],
      registers: [this.registry],
    });
    for (const value of known) counter.labels(value).inc(0);
    return counter;
  }

  private gauge(name: string, help: string): Gauge {
    return new Gauge({ name: `hookline_${name}`, help, registers: [this.registry] });
  }
}
