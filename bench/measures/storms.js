import { isRefused, refusedAlert } from '../awkward-posts.js';
import { duration, whole } from '../figures.js';
import { shortAlert } from '../payloads.js';
import { connectorError } from '../rig.js';
import { scaled } from '../scale.js';

const ALERTS = scaled(1000, 100);
const PATIENCE_SECONDS = scaled(150, 40);

/** Posts the alerts one after another, and waits until all show that Teams would take. */
async function raiseStorm(rig, isUnwelcome) {
  await rig.startHookline();
  const [{ url, room }] = await rig.addHooks(1);
  rig.teams.connector.fault = ({ activity }) =>
    isRefused(activity) ? connectorError(400, 'BadArgument') : undefined;
  const numbers = Array.from({ length: ALERTS }, (_, number) => number);
  const wanted = numbers.filter((number) => !isUnwelcome(number)).length;
  const messages = () => rig.teams.workspace.messagesIn(room);
  const visible = () => new Set(JSON.stringify(messages()).match(/#\d+#/g)).size;

  const start = performance.now();
  for (const number of numbers)
    await rig.post(url, isUnwelcome(number) ? refusedAlert('Alert') : shortAlert(number));
  const complete = await rig.until(() => visible() === wanted, PATIENCE_SECONDS);
  const ms = performance.now() - start;
  return {
    seconds: complete ? ms / 1000 : Infinity,
    result: `${whole(visible())} of ${whole(wanted)} visible after ${duration(ms)}, in ${messages().length} posts, ${rig.throttled} × 429`,
  };
}

export const storm = {
  seconds: 210,
  async run(rig) {
    const { seconds, result } = await raiseStorm(rig, () => false);
    const met = seconds <= 30 && rig.throttled === 0;
    return [[`${whole(ALERTS)} alerts to one channel`, result, '≤ 30 s, no 429', met]];
  },
};

export const refusals = {
  seconds: 210,
  async run(rig) {
    // Spread evenly, they spoil as many digests as they can.
    const { seconds, result } = await raiseStorm(rig, (number) => number % 100 === 73);
    return [[`${whole(ALERTS)} alerts, 1% refused`, result, 'The rest within 90 s', seconds <= 90]];
  },
};
