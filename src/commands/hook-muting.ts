import { showInstant } from '../formats/alerts/time.js';
import type { Hooks } from '../hooks/hooks.js';
import type { Managers } from '../hooks/managers.js';
import type { Mutes } from '../hooks/mutes.js';
import { DURATION_EXAMPLES, parseDuration } from '../model/duration.js';
import type { Hook } from '../model/hook.js';
import { showSpan } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import { BUILT_IN } from './built-in-menu.js';
import { actorOf, askerOf, hooksNamed, namedHook, pickHook, type Asker } from './hook-lookup.js';
import type { Registry } from './registry.js';

const MAX_DURATION_WORDS = 8;

interface Reading {
  name: string | undefined;
  ms: number;
}

export function addMuteCommands(
  registry: Registry,
  { hooks, mutes, managers }: { hooks: Hooks; mutes: Mutes; managers: Managers },
): void {
  /** A name may end like a duration, as "Backup 24h" does, so the longest that a hook has wins. */
  async function meant(text: string, asker: Asker): Promise<{ hook: Hook; ms: number }> {
    const readings = readingsOf(text);
    for (const [index, { name, ms }] of readings.entries()) {
      const found = await hooksNamed(hooks, asker, name);
      if (found.length > 0 || index === readings.length - 1)
        return { hook: await pickHook(found, asker, name), ms };
    }
    throw new HooklineError(
      'bad-request',
      `After the hook’s name, say for how long, ${DURATION_EXAMPLES}.`,
    );
  }

  registry.command(...BUILT_IN.mute, async (context) => {
    const asker = await askerOf(context, managers);
    const { hook, ms } = await meant(context.args['name-and-duration'], asker);
    const until = showInstant(await mutes.mute(hook, ms, actorOf(context))) ?? '';
    await context.reply(
      `“${hook.name}” is muted for ${showSpan(ms)}, until ${until}. “hook unmute ${hook.name}” ends that sooner.`,
    );
  });

  registry.command('hook unmute [name...]', { description: 'End a mute' }, async (context) => {
    const hook = await namedHook(context, { hooks, managers });
    const wasMuted = await mutes.unmute(hook, actorOf(context));
    await context.reply(`“${hook.name}” ${wasMuted ? 'posts again' : 'is not muted'}.`);
  });
}

/** Each way to read the text as a name and then a duration, the longest name first. */
function readingsOf(text: string): Reading[] {
  const words = text.trim().split(/\s+/);
  const readings: Reading[] = [];
  for (let count = 1; count <= Math.min(words.length, MAX_DURATION_WORDS); count++) {
    const ms = parseDuration(words.slice(-count).join(' '));
    const name = words
      .slice(0, -count)
      .join(' ')
      .replace(/^["“„'‘](.*)["”“'’]$/, '$1');
    if (ms !== undefined) readings.push({ name: name || undefined, ms });
  }
  return readings;
}
