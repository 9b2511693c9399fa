import { newJobId } from '../../src/model/job.js';
import { MINUTE } from '../../src/runtime/clock.js';
import { connectorError } from '../../src/sandbox/teams/connector-api.js';
import { wordsOf } from './cards.js';
import { clock } from './clock.js';
import { eventually } from './eventually.js';

export const numbered = (count, make = (name) => name) =>
  Array.from({ length: count }, (_, index) => make(`n${index}n`));

export const texts = (count) => numbered(count, (text) => ({ text }));

export const namesIn = (messages) => [...new Set(messages.map(wordsOf).join(' ').match(/n\d+n/g))];

export const summaries = (world, room?) =>
  world.messages(room).map(({ content }) => content.summary);

/** Builds a backlog of `count` posts: Teams defers each for an hour. Returns after the first attempt. */
export async function pileUp(teams, url, count) {
  teams.connector.fault = ({ kind }) => {
    if (kind !== 'thread') return undefined;
    return connectorError(429, 'Throttled', { 'retry-after': '3600' });
  };
  for (let number = 1; number <= count; number++)
    await fetch(url, { method: 'POST', body: JSON.stringify({ text: `Flood ${number}` }) });
  await clock.sleep(1);
}

/** Lets `post` fill the queue while Teams is away, then lets Teams come back with `fault`. */
export async function afterOutage(world, hook, post, fault = () => undefined) {
  world.teams.connector.fault = () => connectorError(503, 'Away', { 'retry-after': '600' });
  await post();
  await eventually(async () => (await world.log(hook)).some(({ error }) => error));
  world.teams.connector.fault = fault;
  world.calls.length = 0;
  world.clock.advance(11 * MINUTE);
}

/** Queues many payloads in order, faster than requests one after another could. Returns their ids. */
export function flood(world, hook, payloads) {
  const post = { type: 'post', kind: 'post', hookId: hook.id, lane: hook.channelId };
  return world.service.store.write([hook.id], (tx) => {
    const jobs = payloads.map((payload) => ({
      ...post,
      id: newJobId(world.clock.now()),
      summary: payload.text,
      payload: JSON.stringify(payload),
    }));
    for (const job of jobs) tx.enqueue(job);
    return jobs.map(({ id }) => id);
  });
}
