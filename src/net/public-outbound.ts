import { parseAllowList } from './address-guard.js';
import { GuardedClient } from './guarded-client.js';
import { outboundThrough, type Outbound } from './outbound.js';
import type { Network } from './routing-agent.js';

const PUBLIC_ONLY = { allowed: parseAllowList([]), refusal, admitsUnresolved: true };

/**
 * Calls only https at public addresses. It is for hosts whose names the caller has checked, such as
 * Amazon's, so a proxy may resolve a name that this machine cannot.
 */
export function publicOutbound(network: Network): Outbound {
  const client = new GuardedClient(network, PUBLIC_ONLY);
  return async (call) =>
    client.withAgent(new URL(call.url), (agent) => outboundThrough(agent, network.clock)(call));
}

function refusal(): Error {
  return Object.assign(new Error('The address is not public.'), { code: 'NOT_PUBLIC' });
}
