import { Readable } from 'node:stream';
import { FILES_PATH, type FileFacts } from '../../model/file.js';
import { SECOND } from '../../runtime/clock.js';
import { HooklineError } from '../../runtime/errors.js';
import { CHUNK_BYTES, type FileStore, type StoredFile } from '../../store/files.js';
import { KnownBudget } from '../body/known-budget.js';
import type { Request, Response } from '../exchange.js';
import type { Host } from '../host.js';

const STALLED_AFTER = 30 * SECOND;
/** One that the socket has not taken yet, and the next. */
const CHUNKS_HELD = 2;
const CONNECTION_BYTES = 16 * 1024;

/** Serves posts' files to whoever has their links. */
export function mountFileRoutes(host: Host, files: FileStore): void {
  // Apart from that for bodies, so that readers cannot hold up senders.
  const budget = new KnownBudget();

  async function find({ params }: Request): Promise<StoredFile> {
    const file = await files.find(params.token ?? '');
    if (!file) throw new HooklineError('not-found', 'There is no such file. It may have expired.');
    return file;
  }

  async function download(request: Request): Promise<Response> {
    const file = await find(request);
    const claim = budget.claim(file.hookId);
    const bytes = Math.min(file.size, CHUNKS_HELD * CHUNK_BYTES) + CONNECTION_BYTES;
    await claim.cover(bytes, bytes)?.catch(() => {
      throw new HooklineError('unavailable', 'Too many files are being downloaded. Try again.');
    });
    // A streamed answer ends its connection.
    const { socket } = request.incoming;
    if (socket.destroyed) {
      claim.release();
      throw new HooklineError('bad-request', 'The download was given up.');
    }
    socket.once('close', () => claim.release()).setTimeout(STALLED_AFTER, () => socket.destroy());
    const body = Readable.from(files.read(file), { objectMode: false });
    return {
      status: 200,
      headers: headersOf(file),
      body: body.on('error', () => socket.destroy()),
    };
  }

  host.route('get', `${FILES_PATH}/:token`, download);
  host.route('head', `${FILES_PATH}/:token`, async (request) => ({
    status: 200,
    headers: headersOf(await find(request)),
  }));
}

/** The tab shares this origin, so nothing but a picture may be opened in a browser. */
function headersOf({ name, size, picture }: FileFacts): Record<string, string> {
  const ascii = name.replace(/[^\w .()+-]/g, '_');
  const encoded = Buffer.from(name).toString('hex').toUpperCase().replace(/../g, '%$&');
  const names = `filename="${ascii}"${ascii === name ? '' : `; filename*=UTF-8''${encoded}`}`;
  return {
    'content-type': picture ?? 'application/octet-stream',
    'content-length': String(size),
    'content-disposition': `${picture ? 'inline' : 'attachment'}; ${names}`,
    'content-security-policy': "default-src 'none'; sandbox",
    'cache-control': 'private, max-age=3600',
    'referrer-policy': 'no-referrer',
    'x-robots-tag': 'noindex',
  };
}
