import { cardMessage, textMessage, type Message } from '../cards/card.js';
import { withMentionLine } from '../cards/mention-line.js';
import { noticeCard } from '../cards/notice.js';
import { summaryOf } from '../cards/summary.js';
import { directAddressOf } from '../model/lane.js';
import { distinctPeople, newPeople } from '../model/person.js';
import type { Destination } from './destinations/destination.js';
import { mentionedBy, type PendingPost } from './pending-post.js';

/** The most characters that a note lists, so that the note for a whole digest fits in a message. */
const MAX_CHARACTERS = 16_000;

/** The news in a post that its card's thread has not had yet, and the people to mention with it. */
interface Untold {
  lines: string[];
  people: string[];
}

function untoldOf({ message, post, edited }: PendingPost): Untold {
  const { alert, alertRef, mode, mention: routed, lane } = message;
  if (mode === 'quiet-edit') return { lines: [], people: [] };
  if (post.alert?.resolved)
    return { lines: edited?.resolved === false ? [`✅ ${post.summary}`] : [], people: [] };

  const news = (alert?.news ?? []).filter(
    ({ serial, mention }) =>
      serial > (edited?.told ?? 0) &&
      serial <= (alertRef?.serial ?? 0) &&
      !(mention && directAddressOf(lane)),
  );
  const mentioned = edited?.mentioned ?? [];
  const joining = newPeople(routed ?? [], mentioned);
  if (post.outcome) return { lines: [post.outcome], people: routed ?? [] };
  if (news.length === 0)
    return { lines: joining.length > 0 ? [post.summary] : [], people: joining };
  const hasLost = (news[0]?.serial ?? 0) > (edited?.told ?? 0) + 1 && !directAddressOf(lane);
  return {
    lines: [
      ...(hasLost ? ['The card shows earlier changes.'] : []),
      ...news.map(({ text }) => text),
    ],
    people: [...(routed ?? mentioned), ...news.flatMap(({ mention }) => mention ?? [])],
  };
}

/** Returns whom the card mentions. A new card gets no thread note, so it adds the note's people. */
export function peopleOn(pending: PendingPost): string[] {
  const others = pending.edited ? [] : untoldOf(pending).people;
  return distinctPeople([...mentionedBy(pending), ...others]);
}

/** Builds the reply that announces an edit in the card's thread, because an edit notifies nobody. */
export async function threadNote(
  posts: PendingPost[],
  destination: Destination,
): Promise<Message | undefined> {
  const untold = posts.map(untoldOf);
  const lines = [...new Set(untold.flatMap(({ lines }) => lines))];
  if (lines.length === 0) return undefined;
  let length = 0;
  const shown = lines.filter((line) => (length += line.length) <= MAX_CHARACTERS);
  if (shown.length < lines.length) shown.push(`And ${lines.length - shown.length} more.`);

  const text = shown.join('\n');
  const people = distinctPeople(untold.flatMap(({ people }) => people));
  if (people.length === 0) return textMessage(text);
  const card = withMentionLine(noticeCard({ text }), await destination.mentionsOf(people));
  return cardMessage(card, summaryOf(text));
}
