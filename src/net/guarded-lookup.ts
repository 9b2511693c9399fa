import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import type { LookupFunction } from 'node:net';
import { objectionTo, type AllowList } from './address-guard.js';

export type Resolve = (hostname: string) => Promise<LookupAddress[]>;

/** The socket dials what this returns, so no second look-up can swap the address. */
export function guardedLookup(
  target: URL,
  allowed: AllowList,
  refusal: (objection: string) => Error,
  resolve: Resolve = (hostname) => lookup(hostname, { all: true }),
): LookupFunction {
  const admitted = async (hostname: string): Promise<[LookupAddress, ...LookupAddress[]]> => {
    const found = await resolve(hostname);
    const [first, ...others] = found.filter(
      ({ address }) => !objectionTo(target, allowed, address),
    );
    if (first) return [first, ...others];
    throw refusal(objectionTo(target, allowed, found[0]?.address) ?? 'its target has no address');
  };
  return (hostname, { all }, done) => {
    admitted(hostname).then(
      (addresses) =>
        all ? done(null, addresses) : done(null, addresses[0].address, addresses[0].family),
      (error: unknown) => done(error as Error, []),
    );
  };
}
