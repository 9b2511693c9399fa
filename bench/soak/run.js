// npm run bench:soak -- [--messages 100000] [--seed 1] [--no-poison] [--no-errors] [--no-kills]
//                       [--sabotage lose|reorder|repeat]
import { parseArgs } from 'node:util';
import { duration, tally, whole } from '../figures.js';
import { Rig } from '../rig.js';
import { timeLimit } from '../time-limit.js';
import { CHANNELS, HOOKS, planSoak } from './plan.js';
import { SABOTAGES } from './sabotage.js';
import { soak } from './soak.js';

const { values } = parseArgs({
  allowNegative: true,
  options: {
    messages: { type: 'string', default: '100000' },
    seed: { type: 'string', default: '1' },
    poison: { type: 'boolean', default: true },
    errors: { type: 'boolean', default: true },
    kills: { type: 'boolean', default: true },
    sabotage: { type: 'string' },
  },
});
const { seed, sabotage: cheat } = values;
const messages = Number(values.messages);
if (!Number.isInteger(messages) || messages < 100) throw new Error('--messages is 100 or more.');
if (cheat && !(cheat in SABOTAGES))
  throw new Error(`--sabotage is one of: ${Object.keys(SABOTAGES).join(', ')}`);

function groupBy(items, key, value) {
  const groups = new Map(items.map((item) => [item[key], []]));
  for (const item of items) groups.get(item[key]).push(item[value]);
  return groups;
}

function report({ problems, duplicates, poisons, shown, ms, errors, retries, kills, posts }) {
  const good = messages - poisons.length;
  console.log(
    `Good messages shown: ${whole(shown)} of ${whole(good)}, in ${whole(posts)} posts and ${duration(ms)}`,
  );
  console.log(`Kills: ${kills}`);
  console.log(`Teams’ errors: ${tally(errors)}`);
  console.log(`Senders’ retries: ${tally(retries)}`);
  console.log(`Duplicates: ${tally(duplicates)}`);
  for (const [poison, endings] of groupBy(poisons, 'poison', 'ending'))
    console.log(`Poison, ${poison}: ${tally(endings)}`);
  for (const [what, marks] of groupBy(problems, 'what', 'mark')) {
    const examples = marks[0] ? `, such as ${marks.slice(0, 5).join(', ')}` : '';
    console.log(`PROBLEM ${what}: ${whole(marks.length)}${examples}`);
  }
  console.log(problems.length === 0 ? 'Passed' : 'Failed');
}

console.log(
  `Seed ${seed}: ${whole(messages)} messages, ${HOOKS} hooks, ${CHANNELS} channels, two replicas`,
);
const plan = planSoak({ messages, seed, withPoison: values.poison });
const options = { seed, cheat, withErrors: values.errors, withKills: values.kills };
const findings = await Rig.use(
  { engine: 'postgres', signal: timeLimit(5 * plan.seconds + 300) },
  (rig) => soak(rig, plan, options),
);
report(findings);
if (findings.problems.length > 0) process.exitCode = 1;
