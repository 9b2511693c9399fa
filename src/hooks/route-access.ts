import type { Route } from '../model/route.js';
import { HooklineError } from '../runtime/errors.js';
import type { Channels } from '../teams/channels.js';
import type { Access } from './managers.js';

/** The person who sets a hook's routes. The admin has no `access`, and may name any channel. */
export interface RouteSetter {
  channels: Channels;
  access?: Access;
}

/** Throws, naming the field, if a route leads to a channel where the setter could not make a hook. */
export async function checkRoutes(
  routes: Route[],
  hook: { viaWorkflow: boolean },
  { channels, access }: RouteSetter,
): Promise<void> {
  if (hook.viaWorkflow) checkWorkflowRoutes(routes);
  for (const [index, route] of routes.entries()) {
    for (const [position, id] of (route.channels ?? []).entries()) {
      const field = `routes.${index}.channels.${position}`;
      await (access ? checkManaged(access, id, field) : checkFound(channels, id, field));
    }
  }
}

export function checkWorkflowRoutes(routes: Route[]): void {
  for (const [index, route] of routes.entries()) {
    const field = (['channels', 'direct'] as const).find((name) => route[name]?.length);
    if (field) {
      throw new HooklineError(
        'bad-request',
        `routes.${index}.${field}: a Workflows hook posts only where its flow does`,
      );
    }
  }
}

/** Every refusal has the same message, so that it does not reveal which channels exist. */
async function checkManaged(access: Access, id: string, field: string): Promise<void> {
  try {
    await access.require(id, 'manage');
  } catch (error) {
    if (!(error instanceof HooklineError) || error.code === 'unavailable') throw error;
    throw new HooklineError('forbidden', `${field}: is not a channel where you may manage hooks`);
  }
}

async function checkFound(channels: Channels, id: string, field: string): Promise<void> {
  const { goneReason } = await channels.find(id).catch((error: unknown) => {
    if (!(error instanceof HooklineError) || error.code !== 'not-found') throw error;
    throw new HooklineError(
      'bad-request',
      `${field}: is no conversation that the bot has met. Give an id from “hookline hooks channels”, or mention the bot there first.`,
    );
  });
  if (goneReason) throw new HooklineError('bad-request', `${field}: ${goneReason}`);
}
