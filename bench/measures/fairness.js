import { buttonCard } from '../awkward-posts.js';
import { duration, whole } from '../figures.js';
import { scaled } from '../scale.js';

const FLOOD = scaled(100_000, 600);
const TRIES = scaled(5, 2);
/** Longer than any pause that Teams' limit for 30 s can force. */
const PATIENCE_SECONDS = 40;
/** A send that reaches Teams this soon after the acknowledgement was already under way. */
const UNDER_WAY_MS = 100;

async function postQuietly(rig, hook, sends, title) {
  const { status } = await rig.post(hook.url, buttonCard(title));
  if (status !== 200) throw new Error(`The quiet hook’s post got ${status}`);
  const acknowledged = performance.now();
  const own = () => sends.find(({ text }) => text.includes(title));
  const shown = await rig.until(own, PATIENCE_SECONDS);
  const end = own()?.at ?? performance.now();
  const ahead = sends.filter(({ at }) => at > acknowledged && at < end);
  const wasNext = shown && ahead.every(({ at }) => at - acknowledged < UNDER_WAY_MS);
  return { shown, wasNext, ahead: ahead.length, ms: Math.max(0, end - acknowledged) };
}

export const fairness = {
  seconds: 400,
  async run(rig) {
    await rig.startHookline();
    const [flooding] = await rig.addHooks(1);
    const quiet = await rig.addHook('Quiet', flooding.room);
    const sends = [];
    rig.teams.workspace.on('message', ({ content }) =>
      sends.push({ at: performance.now(), text: JSON.stringify(content) }),
    );
    await rig.load({ url: flooding.url, body: buttonCard('Flood'), amount: FLOOD });

    const tries = [];
    while (tries.length < TRIES && tries.every(({ shown }) => shown)) {
      // The quiet hook is owed the next send only when it has not just had its turn.
      if (!(await rig.until(() => sends.at(-1)?.text.includes('Flood'), PATIENCE_SECONDS)))
        throw new Error('The flooding hook gets no turn');
      tries.push(await postQuietly(rig, quiet, sends, `Quiet post ${tries.length}`));
    }
    const most = (key) => Math.max(...tries.map((one) => one[key]));
    const result = tries.at(-1).shown
      ? `At most ${most('ahead')} sends before it and ${duration(most('ms'))}, in ${TRIES} tries`
      : `Not shown after ${most('ahead')} sends and ${duration(most('ms'))}`;
    return [
      [
        `A quiet hook’s post, behind another’s ${whole(FLOOD)}`,
        result,
        'The next free send',
        tries.every(({ wasNext }) => wasNext),
      ],
    ];
  },
};
