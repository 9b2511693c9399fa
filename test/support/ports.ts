import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

/**
 * A free port for a server that a test kills and goes on calling. It lies below those that systems
 * give out for port 0, so that a test running alongside does not get it meanwhile.
 */
export async function quietPort() {
  for (;;) {
    const port = randomInt(20_000, 32_000);
    const probe = createServer();
    try {
      await once(probe.listen(port, '127.0.0.1'), 'listening');
      await once(probe.close(), 'close');
      return String(port);
    } catch (error) {
      // Windows answers EACCES for the ranges that it has reserved.
      if (!['EADDRINUSE', 'EACCES'].includes(error.code)) throw error;
    }
  }
}
