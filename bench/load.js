// The load generator, in a process of its own. Its argument is a job as JSON, and so is its output.
import { createHmac } from 'node:crypto';
import autocannon from 'autocannon';

const { body, signWith, ...options } = JSON.parse(process.argv[2]);
const headers = { 'content-type': 'application/json' };
let sent = 0;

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

const result = await autocannon({
  method: 'POST',
  connections: 32,
  headers,
  body,
  sampleInt: 100,
  requests: signWith && [{ setupRequest: signed }],
  ...options,
});
console.log(
  JSON.stringify({
    perSecond: result['2xx'] / result.duration,
    bad: result.non2xx + result.errors,
  }),
);
