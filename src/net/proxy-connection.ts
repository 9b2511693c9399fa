import { request } from 'node:http';
import type { Socket } from 'node:net';
import { SocksClient } from 'socks';
import type { buildConnector } from 'undici';
import { SECOND, startTimer, type Clock } from '../runtime/clock.js';
import { messageOf } from '../runtime/errors.js';
import { portOf, withoutBrackets } from './address-guard.js';
import { isSocks, loginHeaderOf, type ForwardProxy } from './proxies.js';
import { ProxyError, proxyRefusal, showCallFailure } from './proxy-error.js';

/** Shorter than a call to Teams may take, so that the error names the proxy. */
const TUNNEL_TIMEOUT = 15 * SECOND;
const SOCKS_PORT = '1080';

export function connectToProxy(
  proxy: ForwardProxy,
  connect: buildConnector.connector,
): Promise<Socket> {
  const { protocol, host, hostname, port } = new URL(proxy.origin);
  const address = isSocks(proxy)
    ? { protocol: 'http:', port: port || SOCKS_PORT }
    : { protocol, port };
  return new Promise((resolve, reject) => {
    connect({ ...address, host, hostname: withoutBrackets(hostname) }, (error, socket) => {
      if (socket) resolve(socket);
      else reject(new ProxyError(proxy, `could not be reached: ${showCallFailure(error)}`));
    });
  });
}

/** Asks the proxy at the other end of `socket` for a tunnel to `target`. A failure closes the socket. */
export function openTunnel(
  socket: Socket,
  proxy: ForwardProxy,
  target: URL,
  clock: Clock,
): Promise<void> {
  if (isSocks(proxy)) return openSocksTunnel(socket, proxy, target);
  const authority = `${target.hostname}:${portOf(target)}`;
  return new Promise((resolve, reject) => {
    const fail = (error: ProxyError): void => {
      cancelTimeout();
      socket.destroy();
      reject(error);
    };
    const cancelTimeout = startTimer(clock, TUNNEL_TIMEOUT, () =>
      fail(new ProxyError(proxy, `did not answer within ${TUNNEL_TIMEOUT / SECOND} s`)),
    );
    request({
      method: 'CONNECT',
      path: authority,
      headers: { host: authority, connection: 'keep-alive', ...loginHeaderOf(proxy) },
      createConnection: () => socket,
    })
      .on('connect', ({ statusCode = 0 }) => {
        if (statusCode < 200 || statusCode >= 300) return fail(proxyRefusal(proxy, statusCode));
        cancelTimeout();
        resolve();
      })
      .on('error', (error) => fail(new ProxyError(proxy, `broke off: ${showCallFailure(error)}`)))
      .end();
  });
}

async function openSocksTunnel(socket: Socket, proxy: ForwardProxy, target: URL): Promise<void> {
  const { remoteAddress: host = '', remotePort: port = 0 } = socket;
  try {
    await SocksClient.createConnection({
      command: 'connect',
      existing_socket: socket,
      proxy: { type: 5, host, port, userId: proxy.login?.user, password: proxy.login?.password },
      destination: { host: withoutBrackets(target.hostname), port: Number(portOf(target)) },
      timeout: TUNNEL_TIMEOUT,
    });
  } catch (error) {
    socket.destroy();
    // The library's error holds the login, so only its message is passed on.
    throw new ProxyError(proxy, `opened no tunnel: ${messageOf(error)}`);
  }
}
