/** A thread's id is its channel's, followed by `;messageid=` and the id of its first message. */
export function splitConversationId(id: string): { baseId: string; rootId: string | undefined } {
  const [baseId = id, rootId] = id.split(';messageid=');
  return { baseId, rootId };
}

export function threadIdOf(channelId: string, rootId: string): string {
  return `${channelId};messageid=${rootId}`;
}
