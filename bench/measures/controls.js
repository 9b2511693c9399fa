import { duration, tally, whole } from '../figures.js';
import { shortAlert } from '../payloads.js';
import { probeDuring } from '../probe.js';
import { scaled } from '../scale.js';

const QUEUED = scaled(249_000, 1000);
/** Work that goes on after the answer can hold up other hooks too. */
const AFTERMATH_MS = scaled(5000, 500);
const EFFECT_SECONDS = scaled(60, 10);

/** Some are delivered meanwhile, at two a second. */
const isFull = ({ backlog }) => backlog > 0.8 * QUEUED;

/** In the order in which they are used: each with its request, and how the hook looks afterwards. */
const CONTROLS = [
  ['Pause', 'PATCH', '', { paused: true }, (hook) => hook.paused && isFull(hook)],
  ['Resume', 'PATCH', '', { paused: false }, (hook) => !hook.paused && isFull(hook)],
  ['Discard', 'POST', '/discard', {}, (hook) => hook.backlog === 0],
  ['Retry', 'POST', '/retry', {}, isFull],
];

async function useControl(rig, { id }, [name, method, path, body, isDone]) {
  const look = () => rig.api('GET', `/hooks/${id}`);
  const wasDone = isDone(await look());
  const { status, ms } = await rig.tryApi(method, `/hooks/${id}${path}`, body);
  const worked =
    status < 300 && !wasDone && (await rig.until(async () => isDone(await look()), EFFECT_SECONDS));
  await rig.wait(AFTERMATH_MS);
  const result = worked ? duration(ms) : `${status} after ${duration(ms)}, and no effect seen`;
  return [`${name} at ${whole(QUEUED)} messages`, result, '< 1 s', worked && ms < 1000];
}

export const controls = {
  seconds: 600,
  async run(rig) {
    await rig.startHookline();
    // Digests are off, or the backlog would shrink while it is being built.
    const [full, other] = await rig.addHooks(2, { digest: false });
    await rig.load({ url: full.url, body: shortAlert(0), amount: QUEUED });

    const useAll = async () => {
      const rows = [];
      for (const control of CONTROLS) rows.push(await useControl(rig, full, control));
      return rows;
    };
    const { result, answers, slowest } = await probeDuring(
      rig,
      () => rig.post(other.url, shortAlert(1)),
      useAll,
    );
    const statuses = answers.map(({ status }) => status);
    return [
      ...result,
      [
        'Slowest answer to another hook meanwhile',
        `${duration(slowest)}; ${tally(statuses)}`,
        '< 1 s, all 200',
        slowest < 1000 && statuses.every((status) => status === 200),
      ],
    ];
  },
};
