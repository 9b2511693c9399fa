import {
  buttonCard,
  deepContent,
  denseMarkup,
  hugeVersion,
  refusedAlert,
} from '../awkward-posts.js';
import { seededRandom } from './random.js';

export const HOOKS = 50;
/** Few enough to stay under the tenant's limit, and for hooks to share them. */
export const CHANNELS = 17;
/** Of all messages, those of the first hook, which posts as fast as it is answered. */
const FLOOD_SHARE = 0.12;
const BUTTON_SHARE = 0.002;
const MESSAGES_PER_SECOND = 500;

/** Each kind of poison, and among how many messages there is one. */
const POISONS = [
  ['huge version', hugeVersion, 20_000],
  ['deep content', deepContent, 20_000],
  ['dense markup', denseMarkup, 20_000],
  ['refused by Teams', refusedAlert, 1000],
];

const alert = (title) => JSON.stringify({ themeColor: 'D13438', title, text: 'Disk is 97% full' });

/** A message's mark is one word, which no markup or shortening splits. */
export const MARKS = /\bh\d+n\d+\b/g;

/** What each hook sends, in order, and for how long the steady hooks go on. */
export function planSoak({ messages, seed, withPoison }) {
  const random = seededRandom(seed, 'plan');
  const below = (limit) => Math.floor(random() * limit);
  const scripts = Array.from({ length: HOOKS }, () => []);
  const all = Array.from({ length: messages }, () => {
    const hook = random() < FLOOD_SHARE ? 0 : 1 + below(HOOKS - 1);
    const mark = `h${hook}n${scripts[hook].length}`;
    const message = { mark, make: random() < BUTTON_SHARE ? buttonCard : alert };
    scripts[hook].push(message);
    return message;
  });
  for (const [poison, make, among] of withPoison ? POISONS : []) {
    for (let count = 0; count < messages / among; count++)
      Object.assign(all[below(messages)], { poison, make });
  }
  return { scripts, seconds: Math.max(20, messages / MESSAGES_PER_SECOND) };
}
