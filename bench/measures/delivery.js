import { percent } from '../figures.js';
import { MESSAGE_CARD } from '../payloads.js';
import { scaled } from '../scale.js';

const TENANT_LIMIT = 50;

export const latency = {
  seconds: 120,
  async run(rig) {
    await rig.startHookline();
    const hooks = await rig.addHooks(20);
    const times = [];
    for (let count = 0; count < scaled(300); count++) {
      const start = performance.now();
      await rig.post(hooks[count % hooks.length].url, MESSAGE_CARD);
      while (rig.calls.length <= count) await rig.wait(1);
      times.push(rig.calls[count].at - start);
      await rig.wait(40);
    }
    times.sort((a, b) => a - b);
    const [p50, p99] = [0.5, 0.99].map((share) => times[Math.ceil(share * times.length) - 1]);
    const result = `p50 ${p50.toFixed(1)} ms, p99 ${p99.toFixed(1)} ms`;
    return [['POST to connector call, idle', result, 'p99 ≤ 50 ms', p99 <= 50]];
  },
};

export const delivery = {
  seconds: 120,
  async run(rig) {
    await rig.startHookline();
    const hooks = await rig.addHooks(100);
    for (let round = 0; round < scaled(15, 3); round++)
      await Promise.all(hooks.map(({ url }) => rig.post(url, MESSAGE_CARD)));
    const rate = await rig.deliveryRate(scaled(20, 2));
    return [
      [
        'Delivery over 100 channels',
        `${rate.toFixed(1)}/s: ${percent(rate / TENANT_LIMIT)} of the tenant limit, ${rig.throttled} × 429`,
        '≥ 90%, no 429',
        rate >= 0.9 * TENANT_LIMIT && rig.throttled === 0,
      ],
    ];
  },
};
