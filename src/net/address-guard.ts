import ipaddr from 'ipaddr.js';

type Address = ipaddr.IPv4 | ipaddr.IPv6;
export type Range = [Address, number];

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');
/** Looks public, but reaches the host of an Azure virtual machine. */
const AZURE_PLATFORM = '168.63.129.16';

/** What buttons may reach although it is private or plain http. */
export interface AllowList {
  hosts: string[];
  ranges: Range[];
  /** Where an admin adds to it, if not in HOOKLINE_ACTION_ALLOW. */
  setting?: string;
}

/** Each entry is a host (`name`, `*.name`, either with `:port`), an address or a CIDR range. */
export function parseAllowList(entries: string[]): AllowList {
  const list: AllowList = { hosts: [], ranges: [] };
  for (const entry of entries) {
    if (ipaddr.isValidCIDR(entry)) list.ranges.push(ipaddr.parseCIDR(entry));
    else if (ipaddr.isValid(entry))
      list.ranges.push([ipaddr.parse(entry), entry.includes(':') ? 128 : 32]);
    else if (isHostPattern(entry)) list.hosts.push(entry.toLowerCase());
    else throw new Error(`"${entry}" is no host name, address or CIDR range`);
  }
  return list;
}

export function isHostPattern(text: string): boolean {
  return /^(\*\.)?([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i.test(text);
}

export function matchesHost(target: URL, patterns: readonly string[]): boolean {
  const spellings = [target.hostname, `${target.hostname}:${portOf(target)}`];
  return patterns.some((pattern) =>
    spellings.some((host) =>
      pattern.startsWith('*.') ? host.endsWith(pattern.slice(1)) : host === pattern,
    ),
  );
}

export function isPublicAddress(text: string): boolean {
  const address = ipaddr.process(text);
  if (address.range() !== 'unicast' || address.toString() === AZURE_PLATFORM) return false;
  return address.kind() === 'ipv4' || isWithin(address, GLOBAL_IPV6);
}

/**
 * Why a button may not call `target` at `address`, or undefined if it may. Without an address it
 * judges what the URL alone can tell. The reason never names the target, which may be a secret.
 */
export function objectionTo(
  target: URL,
  allowed: AllowList,
  address = literalAddress(target),
): string | undefined {
  if (!/^https?:$/.test(target.protocol)) return 'its target is not a web address';
  if (matchesHost(target, allowed.hosts)) return undefined;
  const mayBeInRange = allowed.ranges.some(
    (range) => !address || isWithin(ipaddr.process(address), range),
  );
  if (mayBeInRange) return undefined;

  const fix = howToAllow(allowed);
  if (address && !isPublicAddress(address)) return `its target is at a private address. ${fix}`;
  return target.protocol === 'https:' ? undefined : `its target does not use https. ${fix}`;
}

export function howToAllow({ setting = 'HOOKLINE_ACTION_ALLOW' }: AllowList): string {
  return `An admin can allow it with ${setting}`;
}

export function portOf({ port, protocol }: URL): string {
  return port || (protocol === 'https:' ? '443' : '80');
}

/** Undefined when the URL's host is a name. */
export function literalAddress({ hostname }: URL): string | undefined {
  const bare = withoutBrackets(hostname);
  return ipaddr.isValid(bare) ? bare : undefined;
}

/** A URL has an IPv6 address in brackets, and a socket takes it without. */
export function withoutBrackets(hostname: string): string {
  return hostname.replace(/^\[|\]$/g, '');
}

export function isWithin(address: Address, range: Range): boolean {
  return address.kind() === range[0].kind() && address.match(range);
}
