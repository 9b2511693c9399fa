import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import type { LookupFunction } from 'node:net';
import { Agent } from 'undici';
import { objectionTo, parseAllowList } from './address-guard.js';
import { outboundThrough, type Outbound } from './outbound.js';

const NOTHING_ELSE = parseAllowList([]);

/** Calls only https at public addresses, judged by the address that is dialled. */
export function publicOutbound(
  resolve = (hostname: string): Promise<LookupAddress[]> => lookup(hostname, { all: true }),
): Outbound {
  return async (call) => {
    const target = new URL(call.url);
    const refusal = Object.assign(new Error('The address is not public.'), { code: 'NOT_PUBLIC' });
    if (objectionTo(target, NOTHING_ELSE)) throw refusal;
    const guarded: LookupFunction = (hostname, { all }, done) => {
      resolve(hostname).then(
        (found) => {
          const admitted = found.filter(
            ({ address }) => !objectionTo(target, NOTHING_ELSE, address),
          );
          if (!admitted[0]) done(refusal, []);
          else done(null, all ? admitted : admitted[0].address, admitted[0].family);
        },
        (error: unknown) => done(error as Error, []),
      );
    };
    const agent = new Agent({ connect: { lookup: guarded } });
    return outboundThrough(agent)(call).finally(() => agent.destroy());
  };
}
