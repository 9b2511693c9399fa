// node --import tsx bench/fuzz.js [FOLDER]
// FUZZ_EVERY=n takes every nth case, from FUZZ_SEED. The seed also turns which limit a case meets.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { mutationsOf } from '../test/formats/mutations.ts';
import { checkWholePath, LIMITS } from '../test/formats/whole-path.ts';

const folder = process.argv[2] ?? process.env.HOOKLINE_CORPUS;
if (!folder) throw new Error('Name a folder of JSON payloads, or set HOOKLINE_CORPUS.');
const every = Number(process.env.FUZZ_EVERY ?? 1);
const seed = Number(process.env.FUZZ_SEED ?? 0);

function payloadOf(file) {
  const payload = JSON.parse(readFileSync(join(folder, file), 'utf8'));
  // Azure's fragments hold only an `alertContext`.
  return file.includes('-fragment-')
    ? { data: { essentials: { alertRule: 'A rule' }, ...payload } }
    : payload;
}

const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.json'));
const counts = { drawn: 0, refused: 0, failed: 0 };
const slowest = { name: '', time: 0 };
let [seen, run] = [0, 0];
for (const file of files.sort()) {
  for (const mutation of mutationsOf(payloadOf(file))) {
    if (seen++ % every !== seed % every) continue;
    // One more step for each round, so that no kind of mutation always meets the same limit.
    const limit = LIMITS[(seed + run + Math.floor(run++ / 24)) % LIMITS.length];
    const name = `${file}: ${mutation.name}, within ${limit.bytes}`;
    const start = process.cpuUsage();
    try {
      counts[checkWholePath(mutation.body(), limit)]++;
    } catch (error) {
      counts.failed++;
      console.error(`${name}\n  ${error.stack.split('\n').slice(0, 3).join('\n')}`);
    }
    const { user, system } = process.cpuUsage(start);
    if (user + system > slowest.time) Object.assign(slowest, { name, time: user + system });
  }
}
console.log(
  `${run} of ${seen} cases from ${files.length} payloads: ${counts.drawn} drawn, ${counts.refused} refused, ${counts.failed} failed.`,
);
console.log(`The slowest took ${Math.round(slowest.time / 1000)} ms of CPU: ${slowest.name}.`);
process.exitCode = counts.failed > 0 ? 1 : 0;
