// npm run bench [-- measure ...]
import { cpus } from 'node:os';
import { growth } from './growth.js';
import { backlog, delivery, help, intake, latency, storm } from './measures.js';

const MEASURES = { intake, help, latency, delivery, storm, backlog, growth };
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(MEASURES);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
console.log('| Measure | Result | Target | Met |\n|---|---|---|---|');
for (const name of chosen) {
  if (!(name in MEASURES)) throw new Error(`The measures are: ${Object.keys(MEASURES).join(', ')}`);
  for (const [what, result, target = '', met] of await MEASURES[name]()) {
    console.log(
      `| ${what} | ${result} | ${target} | ${met === undefined ? '' : met ? 'yes' : '**no**'} |`,
    );
  }
}
