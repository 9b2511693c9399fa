// The target of an HttpPOST button. It acts only for a click that Hookline vouches for.
//
//   HOOKLINE_URL=http://127.0.0.1:3978 HOOK_ID=… node receiver.js
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { verifyActionToken } from 'hookline';

const { HOOKLINE_URL, HOOK_ID, OWN_URL, PORT = 8080 } = process.env;
if (!HOOKLINE_URL || !HOOK_ID) throw new Error('Set HOOKLINE_URL and HOOK_ID.');

const ownUrl = () => OWN_URL ?? `http://127.0.0.1:${server.address().port}`;

const server = createServer(async (request, response) => {
  let clicker;
  try {
    clicker = await verifyActionToken(
      request.headers['action-authorization'] ?? request.headers.authorization,
      {
        issuer: HOOKLINE_URL,
        audience: ownUrl(),
        hooks: [HOOK_ID],
        body: await buffer(request),
      },
    );
  } catch (error) {
    response
      .writeHead(error.code === 'forbidden' ? 403 : 401, {
        'CARD-ACTION-STATUS': 'You may not do that.',
      })
      .end();
    return;
  }

  console.log(`Restarting the queue for ${clicker.oid}`);
  response.writeHead(200, {
    'CARD-ACTION-STATUS': 'The queue was restarted.',
    'CARD-UPDATE-IN-BODY': 'true',
  });
  response.end(
    JSON.stringify({
      themeColor: '2EB886',
      title: 'The queue is moving',
      text: `Fixed by ${clicker.name}.`,
    }),
  );
});

server.listen(PORT, '127.0.0.1', () => console.log(`Listening at ${ownUrl()}`));
