import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { onCleanup, scratchDir } from './cleanup.js';
import { eventually } from './eventually.js';

const BIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Starts a Node program with only the given environment, and waits for `ready` in its output. */
export async function startNode(args, { env, cwd = scratchDir(), ready }) {
  const child = spawn(process.execPath, args, { env, cwd });
  const exited = once(child, 'exit');
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => (output += chunk));
  const kill = async (signal) => {
    child.kill(signal);
    return (await exited)[0];
  };
  onCleanup(() => kill('SIGKILL'));
  await eventually(() => ready.test(output) || child.exitCode !== null);
  if (!ready.test(output)) throw new Error(`It did not start: ${output}`);
  return { child, kill, match: ready.exec(output), output: () => output };
}

export const startHookline = (args, options) => startNode([BIN, ...args], options);

/** `hookline serve`, joined to a world's Teams. */
export async function serve(world) {
  const running = await startHookline(['serve'], { env: world.env, ready: /"port":(\d+)/ });
  const url = `http://127.0.0.1:${running.match[1]}`;
  world.join(url);
  return { ...running, url };
}

export function runHookline(args, { env = {}, cwd = scratchDir(), input = '' } = {}) {
  return new Promise((resolve) => {
    const child = execFile(
      process.execPath,
      [BIN, ...args],
      { env, cwd, timeout: 25_000 },
      (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.end(input);
  });
}
