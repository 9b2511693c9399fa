import { parentPort, workerData } from 'node:worker_threads';
import { cleanText } from '../dist/bot/clean-text.js';
import { fitCards, MAX_PARTS } from '../dist/cards/fit.js';
import { TEAMS_SIZE } from '../dist/cards/size.js';
import { maskSecrets } from '../dist/formats/mask.js';
import { parsePayload } from '../dist/formats/payload.js';
import { readPost } from '../dist/formats/read-post.js';
import { LARGE_MESSAGES, LARGE_PAYLOADS } from './large-payloads.js';

const canvas = {
  sender: 'Bench',
  warn: () => undefined,
  wire: ({ title }) => ({ type: 'Action.Execute', title }),
  maxBytes: MAX_PARTS * TEAMS_SIZE.bytes,
};

/** In milliseconds of CPU, the collector's threads included, so that a busy machine matters less. */
function time(work) {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000;
}

function measure(name, bytes) {
  if (name in LARGE_MESSAGES) {
    const message = LARGE_MESSAGES[name](bytes);
    return { fitted: 0, whole: time(() => cleanText(message)) };
  }
  const body = bodyOf(LARGE_PAYLOADS[name](bytes));
  let value;
  const fitted = time(() => {
    value = parsePayload(body).value;
    fitCards(readPost(value).draw(canvas), TEAMS_SIZE);
  });
  return { fitted, whole: fitted + time(() => maskSecrets(value)) };
}

function bodyOf(payload) {
  return Buffer.from(typeof payload === 'string' ? payload : JSON.stringify(payload));
}

parentPort.on('message', (name) =>
  parentPort.postMessage(workerData.sizes.map((bytes) => measure(name, bytes))),
);
