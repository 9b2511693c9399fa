import type { Person, RoomMessage } from '../../sandbox/teams/model.js';

interface Mentioning {
  entities?: unknown;
}

/** Whether Teams would notify them: it goes by the entities, and not by what the text says. */
export function mentions({ content }: RoomMessage, person: Person): boolean {
  const ids = [person.id, person.aadObjectId, person.userPrincipalName].map((id) =>
    id.toLowerCase(),
  );
  const cards = (content.attachments ?? []).map(
    (attachment) => (attachment.content as { msteams?: Mentioning } | undefined)?.msteams,
  );
  return [content, ...cards].flatMap(mentionedIds).some((id) => ids.includes(id));
}

function mentionedIds(holder: Mentioning | undefined): string[] {
  if (!Array.isArray(holder?.entities)) return [];
  return (holder.entities as ({ mentioned?: { id?: unknown } } | null)[]).flatMap((entity) => {
    const id = entity?.mentioned?.id;
    return typeof id === 'string' ? id.toLowerCase() : [];
  });
}
