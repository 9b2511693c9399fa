const PAUSE_MS = 10;

/** Calls `ask` again and again while `work` runs. Gives the work's result and all the answers. */
export async function probeDuring(rig, ask, work) {
  const answers = [];
  let working = true;
  const probe = async () => {
    while (working) {
      answers.push(await ask());
      await rig.wait(PAUSE_MS);
    }
  };
  const [, result] = await Promise.all([probe(), work().finally(() => (working = false))]);
  return { result, answers, slowest: Math.max(...answers.map(({ ms }) => ms)) };
}
