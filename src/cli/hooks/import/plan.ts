import type { ChannelView, HookView } from '../../../http/api/views.js';
import { MAX_NAME_LENGTH } from '../../../model/hook.js';
import type { Places } from './places.js';
import type { Row } from './rows.js';

export interface Step {
  row: number;
  name: string;
  channel: ChannelView;
  existing?: HookView;
}

export interface Plan {
  steps: Step[];
  problems: { row: number; problem: string }[];
}

/** Checks every row against the others and against the server, and changes nothing. */
export async function planImport(rows: Row[], places: Places, hooks: HookView[]): Promise<Plan> {
  const plan: Plan = { steps: [], problems: [] };
  const rowOf = new Map<string, number>();
  const inTeam = new Map<string, HookView>();
  const inChannel = new Map<string, HookView>();
  for (const hook of hooks.filter(({ status }) => status !== 'removed')) {
    inTeam.set(keyOf(hook.teamId, hook.name), hook);
    inChannel.set(keyOf(hook.channelId, hook.name), hook);
  }

  for (const row of rows) {
    const { number, name } = row;
    const refuse = (problem: string): void => void plan.problems.push({ row: number, problem });
    const flaw = flawOf(row);
    if (flaw) refuse(flaw);
    const channel = await places.find(row);
    if (typeof channel === 'string') refuse(channel);
    if (flaw || typeof channel === 'string') continue;

    const existing = inChannel.get(keyOf(channel.id, name));
    const namesake = existing ? undefined : inTeam.get(keyOf(channel.teamId, name));
    // Private channels may have hooks of one name already, but the admin cannot add such a one.
    const key = existing?.id ?? keyOf(channel.teamId, name);
    const earlier = rowOf.get(key);
    rowOf.set(key, earlier ?? number);
    if (earlier)
      refuse(`Row ${earlier} has “${name}” too, and a team’s hooks need different names.`);
    else if (namesake)
      refuse(
        `The team has a hook named “${name}” already, in ${namesake.channelName ?? 'another channel'}.`,
      );
    else if (channel.goneReason && !existing) refuse(channel.goneReason);
    else plan.steps.push({ row: number, name, channel, existing });
  }
  return plan;
}

function flawOf({ name, overflows }: Row): string | undefined {
  if (overflows)
    return 'It has a cell outside the columns. Give that column a heading, or put quotes around a name with a separator in it.';
  if (name === '') return 'The name is missing.';
  if (name.length > MAX_NAME_LENGTH)
    return `The name has ${name.length} characters, and ${MAX_NAME_LENGTH} is the most.`;
  if (name.includes('\ufffd'))
    return 'The name has a broken character. Save the file as CSV UTF-8.';
  if (/^#(NAME\?|REF!|VALUE!|N\/A)$/.test(name)) return `The name is Excel’s error ${name}.`;
  return undefined;
}

function keyOf(placeId: string | null, name: string): string {
  return `${placeId ?? ''} ${name.toLowerCase()}`;
}
