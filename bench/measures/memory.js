import { connect } from 'node:net';
import { gzipSync } from 'node:zlib';
import { plainText } from '../awkward-posts.js';
import { tally, whole } from '../figures.js';
import { shortAlert } from '../payloads.js';
import { probeDuring } from '../probe.js';
import { scaled } from '../scale.js';

const BODIES = scaled(1000);
const GZIP_POSTS = scaled(400);
/** Longer than Hookline waits for a body. */
const HOLD_MS = scaled(12_000, 2000);

/** Announces one byte more than it sends. Gives the status of the answer, if one comes. */
function leaveUnfinished(rig, body) {
  const { hostname, port } = new URL(rig.hookline.url);
  const socket = connect(port, hostname);
  const head = `POST /hook/${'0'.repeat(32)} HTTP/1.1\r\nHost: ${hostname}\r\nContent-Length: ${body.length + 1}\r\n\r\n`;
  socket.write(head);
  socket.write(body);
  let ending;
  socket.once('data', (data) => (ending = data.toString('latin1').split(' ')[1]));
  socket.on('error', () => (ending ??= 'reset'));
  return rig
    .wait(HOLD_MS)
    .then(() => ending ?? 'unanswered')
    .finally(() => socket.destroy());
}

/** Peak memory while `strain` runs, and whether another hook could still post. */
async function memoryUnder(rig, what, strain) {
  const server = await rig.startHookline();
  const [hook, other] = await rig.addHooks(2);
  const { result: endings, answers } = await probeDuring(
    rig,
    () => rig.post(other.url, shortAlert(0)),
    () => strain(hook),
  );
  const statuses = answers.map(({ status }) => status);
  return [
    [
      `Peak memory, ${what}`,
      `${whole(server.peakMemory)} MB; ${tally(endings)}`,
      '≤ 400 MB',
      server.peakMemory <= 400,
    ],
    [
      'Another hook’s posts meanwhile',
      tally(statuses),
      'All 200',
      statuses.every((status) => status === 200),
    ],
  ];
}

export const unfinished = {
  seconds: 90,
  run: (rig) =>
    memoryUnder(rig, `${whole(BODIES)} unfinished bodies to a wrong token`, () => {
      const body = Buffer.from(plainText('Report'));
      return Promise.all(Array.from({ length: BODIES }, () => leaveUnfinished(rig, body)));
    }),
};

export const gzip = {
  seconds: 180,
  run: (rig) =>
    memoryUnder(rig, `${whole(GZIP_POSTS)} gzip posts that inflate to 1 MB`, async ({ url }) => {
      const body = gzipSync(plainText('Report'));
      const post = () =>
        rig.post(url, body, { 'content-encoding': 'gzip' }).then(
          ({ status }) => status,
          () => 'reset',
        );
      const endings = await Promise.all(Array.from({ length: GZIP_POSTS }, post));
      if (!endings.includes(200)) throw new Error(`No post was taken: ${tally(endings)}`);
      // Those that were taken are drawn now, which costs memory too.
      await rig.wait(HOLD_MS);
      return endings;
    }),
};
