import { duration, median, whole } from '../figures.js';
import { scaled } from '../scale.js';

const HOOKS = scaled(5000, 200);
const PAGE = 100;
const TEAMS = scaled(500);
const AT_ONCE = 10;

async function inBatches(count, make) {
  for (let first = 0; first < count; first += AT_ONCE) {
    const length = Math.min(AT_ONCE, count - first);
    await Promise.all(Array.from({ length }, (_, offset) => make(first + offset)));
  }
}

async function timeList(rig, path) {
  const answers = [];
  for (let count = 0; count < 5; count++) answers.push(await rig.tryApi('GET', path));
  const ms = median(answers.map((answer) => answer.ms));
  const length = JSON.parse(answers[0].text).items?.length ?? 0;
  return { ms, length, result: `${duration(ms)} for ${whole(length)} hooks` };
}

export const hookList = {
  seconds: 300,
  async run(rig) {
    await rig.startHookline();
    const rooms = [];
    await inBatches(50, async (index) => rooms.push(await rig.addChannel(`No. ${index}`)));
    await inBatches(HOOKS, (index) => rig.addHook(`Hook ${index}`, rooms[index % rooms.length]));
    const page = await timeList(rig, `/hooks?limit=${PAGE}`);
    const all = await timeList(rig, '/hooks');
    return [
      [
        `One page of ${whole(HOOKS)} hooks`,
        page.result,
        `≤ 100 ms for ${PAGE}`,
        page.ms <= 100 && page.length === PAGE,
      ],
      ['The list with no `limit`', all.result, 'Whole', all.length === HOOKS],
    ];
  },
};

export const mistyped = {
  seconds: 240,
  async run(rig) {
    await rig.startHookline();
    const { client, workspace } = rig.teams;
    await inBatches(TEAMS - 1, (index) => client.install(workspace.addTeam(`Team ${index}`)));
    await rig.settle();
    const { items } = await rig.api('GET', '/channels');
    const known = new Set(items.map(({ teamId }) => teamId)).size;

    const channelId = rig.general.id.replace(/.@/, 'x@');
    const { status, ms } = await rig.tryApi('POST', '/hooks', { name: 'Typo', channelId });
    return [
      [
        `A mistyped channel id among ${whole(known)} teams`,
        `${status} after ${duration(ms)} and ${whole(rig.calls.length)} calls to Teams`,
        'Refused in ≤ 1 s',
        ms <= 1000 && [400, 404].includes(status) && known === TEAMS,
      ],
    ];
  },
};
