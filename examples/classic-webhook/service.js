// An outgoing-webhook service as they are usually written. It knows nothing of Hookline.
//
//   DICE_SECRET=… node service.js
import { createHmac, randomInt, timingSafeEqual } from 'node:crypto';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';

const key = Buffer.from(process.env.DICE_SECRET, 'base64');

const server = createServer(async (request, response) => {
  const body = await buffer(request);
  const expected = Buffer.from(`HMAC ${createHmac('sha256', key).update(body).digest('base64')}`);
  const given = Buffer.from(request.headers.authorization ?? '');
  if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
    response.writeHead(401).end();
    return;
  }

  const { text, from } = JSON.parse(body);
  const sides = Number(/<\/at>(?:\s|&nbsp;)*roll ([1-9]\d{0,5})/.exec(text)?.[1]);
  const answer = sides ? `${from.name} rolled **${randomInt(sides) + 1}**.` : 'Try: roll 6';
  response.writeHead(200, { 'content-type': 'application/json' });
  response.end(JSON.stringify({ type: 'message', text: answer }));
});

server.listen(process.env.PORT ?? 8081, '127.0.0.1', () =>
  console.log(`Listening on ${server.address().port}`),
);
