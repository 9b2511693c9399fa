import { isRefused } from '../awkward-posts.js';
import { connectorError } from '../rig.js';
import { seededRandom } from './random.js';

/** `reset` drops the connection before Teams acts, and `lost` after it has posted. */
const ERRORS = [429, 500, 502, 503, 'reset', 'lost'];
const ERROR_SHARE = 0.04;
/** Of the sending time: once, Teams answers nothing but 500 for this long. */
const OUTAGE_SHARE = 0.05;

function answerOf(error) {
  if (typeof error === 'string') return error;
  return connectorError(error, 'ServiceError', error === 429 ? { 'retry-after': '2' } : undefined);
}

/** Makes the local Teams refuse unwelcome entries, and fail now and then. Gives the errors made. */
export function startBadDays(rig, sightings, { seed, seconds, withErrors }) {
  const made = [];
  const randoms = new Map();
  const outageStart = performance.now() + seconds * 800 * seededRandom(seed, 'outage')();
  const outageEnd = outageStart + seconds * 1000 * OUTAGE_SHARE;

  function pickError(channel) {
    if (performance.now() > outageStart && performance.now() < outageEnd) return 500;
    if (!randoms.has(channel)) randoms.set(channel, seededRandom(seed, channel));
    return ERRORS[Math.floor((randoms.get(channel)() / ERROR_SHARE) * ERRORS.length)];
  }

  rig.teams.connector.fault = ({ conversationId, activity }) => {
    const error = isRefused(activity) ? 400 : withErrors && pickError(conversationId);
    if (!error) return undefined;
    made.push(error);
    if (error === 'lost') sightings.unanswered.add(activity);
    return answerOf(error);
  };
  return made;
}
