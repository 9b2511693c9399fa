import { whole } from '../figures.js';
import { MESSAGE_CARD } from '../payloads.js';
import { scaled } from '../scale.js';

const IDLE_SECONDS = scaled(30);
const COUNTER = new URL('../count-queries.js', import.meta.url);

function queriesSoFar(server) {
  server.child.kill('SIGUSR2');
  return server.nextLogged('queries');
}

export const idle = {
  seconds: 90,
  async run(rig) {
    const server = await rig.startHookline({ NODE_OPTIONS: `--import=${COUNTER}` });
    const [{ url, room }] = await rig.addHooks(1);
    const shown = () => rig.teams.workspace.messagesIn(room).length;
    const shownBefore = shown();
    await rig.post(url, MESSAGE_CARD);
    if (!(await rig.until(() => shown() > shownBefore, 10)))
      throw new Error('The post was not delivered.');
    await rig.settle();

    const queriesBefore = await queriesSoFar(server);
    await rig.wait(IDLE_SECONDS * 1000);
    const rate = ((await queriesSoFar(server)) - queriesBefore) / IDLE_SECONDS;
    const { memory } = server;
    return [
      ['Memory, idle after one post', `${whole(memory)} MB`, '≤ 160 MB', memory <= 160],
      ['Database queries while idle', `${rate.toFixed(1)}/s`, '≤ 3/s', rate <= 3],
    ];
  },
};
