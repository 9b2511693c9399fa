// The load generator, in a process of its own. Its argument is a job as JSON, and so is its output.
import { createHmac } from 'node:crypto';
import autocannon from 'autocannon';

const { body, signWith, paths, ...options } = JSON.parse(process.argv[2]);
const headers = { 'content-type': 'application/json' };
let sent = 0;
let clients = 0;

/** Each webhook request needs an id of its own, or it would count as a replay. */
function signed(request) {
  const activity = body.replace('ACTIVITY_ID', `${process.pid}-${sent++}`);
  const signature = createHmac('sha256', Buffer.from(signWith, 'base64'))
    .update(activity)
    .digest('base64');
  return {
    ...request,
    body: activity,
    headers: { ...headers, authorization: `HMAC ${signature}` },
  };
}

/** Each connection starts at another path. In step, they would give every commit one hook only. */
function staggered(client) {
  const first = clients++;
  client.setRequests(paths.map((_, index) => ({ path: paths[(first + index) % paths.length] })));
}

const result = await autocannon({
  method: 'POST',
  connections: 32,
  headers,
  body,
  sampleInt: 100,
  requests: signWith && [{ setupRequest: signed }],
  ...(paths && { setupClient: staggered }),
  ...options,
});
console.log(
  JSON.stringify({
    perSecond: result['2xx'] / result.duration,
    bad: result.non2xx + result.errors,
    statuses: Object.keys(result.statusCodeStats),
  }),
);
