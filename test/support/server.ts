import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onCleanup } from './cleanup.js';

/** A loopback server that records its requests and answers as `answer` says. */
export async function startServer(answer = () => ({})) {
  const requests = [];
  const server = createServer(async (incoming, response) => {
    const { method, url } = incoming;
    const request = { method, url, headers: incoming.headers, body: await text(incoming) };
    requests.push(request);
    const { status = 200, headers = {}, body = '', reset } = (await answer(request)) ?? {};
    if (reset) incoming.socket.destroy();
    else
      response
        .writeHead(status, headers)
        .end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onCleanup(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}
