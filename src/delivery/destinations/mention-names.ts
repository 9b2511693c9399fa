import type { Mentioned } from '../../cards/mentions.js';
import { tagOf } from '../../model/person.js';
import type { Place } from '../../model/place.js';
import { Cache } from '../../runtime/cache.js';
import { MINUTE, SECOND, within, type Clock } from '../../runtime/clock.js';
import type { Connector, Member } from '../../teams/connector.js';
import type { Members } from './members.js';

const LONGEST_WAIT = 2 * SECOND;
/** For more people than this, reading the roster is cheaper than looking up each person. */
const MAX_SINGLE_LOOKUPS = 4;
/** Teams refuses a message that mentions more tags than this. */
export const MAX_TAGS = 10;

/** Looks up display names for mentions. A failed or slow lookup never fails or holds up a post. */
export class MentionNames {
  private readonly known: Cache<Promise<Mentioned>>;

  constructor(
    private readonly members: Members,
    private readonly clock: Clock,
  ) {
    this.known = new Cache(5000, { lifetime: MINUTE, clock });
  }

  of(connector: Connector, place: Place, people: string[]): Promise<Mentioned[]> {
    const find = (who: string): Promise<Member | undefined> =>
      people.length > MAX_SINGLE_LOOKUPS
        ? this.members.findListed(connector, place, who)
        : this.members.find(connector, place, who);

    const lookUp = async (who: string): Promise<Mentioned> => {
      const mention = unnamedMention(who);
      if (mention.type === 'tag') return mention;
      // A late answer updates the cached mention, so the next post has the name.
      const naming = find(who).then(
        (member) => member && Object.assign(mention, named(who, member)),
      );
      await within(
        LONGEST_WAIT,
        naming.catch(() => undefined),
        this.clock,
      );
      return mention;
    };
    return Promise.all(
      withinTagLimit(people, place).map(async (who) => ({
        ...(await this.known.getOrCreate(`${place.id} ${who}`, () => lookUp(who))),
      })),
    );
  }
}

/** Drops excess tags, for which Teams would refuse the whole card. Chats allow no tags at all. */
function withinTagLimit(people: string[], { kind }: Place): string[] {
  const surplus = people.filter(tagOf).slice(kind === 'team' ? MAX_TAGS : 0);
  return people.filter((who) => !surplus.includes(who));
}

/** Builds a mention without asking Teams, so a person's address stands in for their name. */
export function unnamedMention(who: string): Mentioned {
  const tag = tagOf(who);
  return tag ? { ...tag, type: 'tag' } : { id: who, name: who };
}

function named(who: string, { id, name, userPrincipalName }: Member): Mentioned {
  // Teams does not resolve a mention by e-mail address.
  const isOnlyEmail = who.includes('@') && who.toLowerCase() !== userPrincipalName?.toLowerCase();
  return { id: isOnlyEmail ? (userPrincipalName ?? id) : who, name: name?.trim() ? name : who };
}
