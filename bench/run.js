// npm run bench [-- measure ...], with BENCH_ENGINE=sqlite|postgres and BENCH_SCALE=0.05 if wanted.
import { cpus } from 'node:os';
import { growth } from './growth.js';
import { backlog } from './measures/backlog.js';
import { controls } from './measures/controls.js';
import { delivery, latency } from './measures/delivery.js';
import { hookList, mistyped } from './measures/directory.js';
import { fairness } from './measures/fairness.js';
import { help, helpWhileDrawing } from './measures/help.js';
import { idle } from './measures/idle.js';
import { busy, intake, oneChannel } from './measures/intake.js';
import { gzip, largeGroups, unfinished } from './measures/memory.js';
import { routes } from './measures/routes.js';
import { refusals, storm } from './measures/storms.js';
import { Rig } from './rig.js';
import { SCALE } from './scale.js';
import { ENGINES, hasPostgres } from './storage.js';
import { interrupted, timeLimit, unlessAborted } from './time-limit.js';

// A measure's `run` gives rows of [what, result, target, whether it is met], within `seconds`.
const ON_A_RIG = {
  intake,
  'one-channel': oneChannel,
  busy,
  routes,
  help,
  'help-while-drawing': helpWhileDrawing,
  latency,
  delivery,
  storm,
  refusals,
  fairness,
  backlog,
  controls,
  idle,
  unfinished,
  gzip,
  'large-groups': largeGroups,
  'hook-list': hookList,
  mistyped,
};
const WITHOUT_A_STORE = { growth: { run: growth, seconds: 900 } };

const names = Object.keys({ ...ON_A_RIG, ...WITHOUT_A_STORE });
const chosen = process.argv.length > 2 ? process.argv.slice(2) : names;
if (chosen.some((name) => !names.includes(name)))
  throw new Error(`The measures are: ${names.join(', ')}`);

async function chooseEngines() {
  const wanted = process.env.BENCH_ENGINE;
  if (wanted && !(wanted in ENGINES)) throw new Error('BENCH_ENGINE is sqlite or postgres.');
  if (wanted) return [wanted];
  if (await hasPostgres()) return Object.keys(ENGINES);
  console.log('PostgreSQL is left out: none answers here or at HOOKLINE_TEST_DATABASE_URL.');
  return ['sqlite'];
}

function onRig(name, engine) {
  const { run, seconds } = ON_A_RIG[name];
  return Rig.use({ engine, signal: timeLimit(seconds * Math.max(1, SCALE)) }, run);
}

function withoutRig(name) {
  const { run, seconds } = WITHOUT_A_STORE[name];
  return unlessAborted(timeLimit(seconds), run());
}

/** A measure that hangs or breaks is a miss, and the others still run. */
function rowsOrMiss(name, rows) {
  return rows.catch((error) => {
    process.exitCode = 1;
    return [[`\`${name}\``, error.message.replace(/\s+/g, ' '), 'Runs to its end', false]];
  });
}

function print(rows, store = '') {
  for (const [what, result, target = '', met] of rows) {
    const verdict = met === undefined ? '' : met ? 'yes' : '**no**';
    console.log(`| ${what} | ${store} | ${result} | ${target} | ${verdict} |`);
  }
}

const engines = await chooseEngines();
if (SCALE !== 1) console.log(`At ${SCALE} of the size for which the targets are set.`);
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
console.log('| Measure | Store | Result | Target | Met |\n|---|---|---|---|---|');
for (const name of chosen) {
  if (interrupted.aborted) break;
  if (name in WITHOUT_A_STORE) print(await rowsOrMiss(name, withoutRig(name)));
  else
    for (const engine of engines)
      print(await rowsOrMiss(name, onRig(name, engine)), ENGINES[engine]);
}
// A measure that was given up may have left a thread running.
if (process.exitCode) process.exit();
