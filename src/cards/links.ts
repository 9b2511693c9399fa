const LINK_PROTOCOLS = new Set(['http:', 'https:', 'mailto:', 'tel:']);
const SCRIPT_PROTOCOLS = new Set(['javascript:', 'vbscript:', 'data:']);

/** The address as a card may link to it, or undefined for any scheme but http(s), mailto and tel. */
export function safeLink(address: string | undefined): string | undefined {
  const link = address?.trim() ?? '';
  const url = URL.parse(link);
  if (!url || !LINK_PROTOCOLS.has(url.protocol)) return undefined;
  // The sender's own spelling is kept where it is sound, since some URLs are signed.
  return /^(https?:\/\/|mailto:|tel:)\S+$/.test(link) ? link : url.href;
}

export function safeImage(address: string | undefined): string | undefined {
  if (address && /^data:image\/(png|jpeg|gif);base64,/i.test(address)) return address;
  const link = safeLink(address);
  return link?.startsWith('http') ? link : undefined;
}

/** Whether an address that cannot be linked is still of use as text, as a file share's is. */
export function worthShowing(address: string): boolean {
  return /[^\s#]/.test(address) && !SCRIPT_PROTOCOLS.has(URL.parse(address)?.protocol ?? '');
}
