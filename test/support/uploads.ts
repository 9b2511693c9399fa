import { request } from 'node:http';
import { onCleanup } from './cleanup.js';

interface Answer {
  status: number | undefined;
  retryAfter: string | undefined;
}

export interface Upload {
  /** Set once the server has answered. */
  answer?: Answer;
  answered: Promise<Answer>;
  finish(): Promise<Answer>;
  abort(): void;
}

/** Posts all of a body but its last byte. */
export async function startUpload(
  url: string,
  body: Buffer,
  headers: Record<string, string> = { 'content-length': String(body.length) },
): Promise<Upload> {
  const outgoing = request(url, { method: 'POST', headers, agent: false });
  onCleanup(() => outgoing.destroy());
  const upload: Upload = {
    answered: new Promise((resolve) => {
      outgoing.on('error', () => resolve({ status: undefined, retryAfter: undefined }));
      outgoing.on('response', ({ statusCode, headers }) => {
        upload.answer = { status: statusCode, retryAfter: headers['retry-after'] };
        resolve(upload.answer);
      });
    }),
    finish: () => {
      outgoing.end(body.subarray(-1));
      return upload.answered;
    },
    abort: () => outgoing.destroy(),
  };
  outgoing.write(body.subarray(0, -1));
  await new Promise((resolve) => outgoing.on('socket', (socket) => socket.on('connect', resolve)));
  return upload;
}
