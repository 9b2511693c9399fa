import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { LARGE_MESSAGES, LARGE_PAYLOADS } from './large-payloads.js';

const SMALL = 125_000;
/** The first is only to warm up. */
const SIZES = [SMALL / 8, SMALL, SMALL * 8];
const HEAP_MB = 192;

function startWorker() {
  return new Worker(new URL('./growth-worker.js', import.meta.url), {
    workerData: { sizes: SIZES },
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
  });
}

/** Eight times the input should take about eight times as long; quadratic work would take 64. */
export async function growth() {
  const only = new RegExp(process.env.BENCH_ONLY ?? '');
  const names = Object.keys({ ...LARGE_PAYLOADS, ...LARGE_MESSAGES }).filter((name) =>
    only.test(name),
  );
  const results = [];
  const failures = [];
  let worker = startWorker();
  for (const name of names) {
    worker.postMessage(name);
    try {
      const [[, small, large]] = await once(worker, 'message');
      if (process.env.BENCH_VERBOSE)
        console.warn(name, Math.round(small.fitted), Math.round(large.fitted));
      // Below a few milliseconds the ratio is noise.
      results.push({ name, time: large.fitted, ratio: large.whole / Math.max(small.whole, 10) });
    } catch (error) {
      console.warn(`${name}: ${error.message}`);
      failures.push(name);
      worker = startWorker();
    }
  }
  await worker.terminate();

  const worst = (key) => results.reduce((a, b) => (b[key] > a[key] ? b : a));
  const [steepest, slowest] = [worst('ratio'), worst('time')];
  const shown = ({ name }) => name.replaceAll('|', '\\|');
  return [
    [
      `Time for 8× the input, worst of ${names.length} hostile kinds`,
      `${steepest.ratio.toFixed(1)}× (${shown(steepest)})`,
      '< 16×',
      steepest.ratio < 16,
    ],
    [
      'Slowest 1 MB payload, read to fitted',
      `${(slowest.time / 1000).toFixed(1)} s (${shown(slowest)})`,
      '≤ 2 s',
      slowest.time <= 2000,
    ],
    [
      `Kinds that fail in a ${HEAP_MB} MB heap`,
      String(failures.length),
      '0',
      failures.length === 0,
    ],
  ];
}
