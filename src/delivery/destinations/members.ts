import type { Place } from '../../model/place.js';
import { Cache } from '../../runtime/cache.js';
import { SECOND, type Clock } from '../../runtime/clock.js';
import type { Connector, Member, MemberPage } from '../../teams/connector.js';
import { aliasesOf, isAbsence } from '../../teams/roster.js';
import { classifyError } from '../classify-error.js';

/** A cached member may come from a cached page, so a departure can go unseen for twice this long. */
const LIFETIME = 30 * SECOND;
/** A page of the roster holds 500 members. */
const MAX_PAGES = 20;

/** Finds people in a channel or chat by sign-in name, e-mail address, object id or `29:` id. */
export class Members {
  private readonly people: Cache<Promise<Member | undefined>>;
  private readonly pages: Cache<Promise<MemberPage | undefined>>;

  constructor(clock: Clock) {
    this.people = new Cache(5000, { lifetime: LIFETIME, clock });
    this.pages = new Cache(5 * MAX_PAGES, { lifetime: LIFETIME, clock });
  }

  find(connector: Connector, place: Place, person: string): Promise<Member | undefined> {
    return this.people.getOrCreate(`${place.id} ${person}`, async () => {
      const member = await connector.member(place, place.id, person).catch(ignoreAbsence);
      // Teams looks up sign-in names but not other e-mail addresses, so search the roster for those.
      return member ?? (person.includes('@') ? this.search(connector, place, person) : undefined);
    });
  }

  /** Use this to look up many people. Most rosters fit on a page, so one call finds everyone. */
  async findListed(
    connector: Connector,
    place: Place,
    person: string,
  ): Promise<Member | undefined> {
    const page = await this.page(connector, place);
    const member = memberOn(page, person);
    return member ?? (page?.continuationToken ? this.find(connector, place, person) : undefined);
  }

  private async search(
    connector: Connector,
    place: Place,
    person: string,
  ): Promise<Member | undefined> {
    let token: string | undefined;
    for (let read = 0; read < MAX_PAGES; read++) {
      const page = await this.page(connector, place, token);
      const member = memberOn(page, person);
      if (member || !page?.continuationToken) return member;
      token = page.continuationToken;
    }
    return undefined;
  }

  private page(
    connector: Connector,
    place: Place,
    token?: string,
  ): Promise<MemberPage | undefined> {
    return this.pages.getOrCreate(`${place.id} ${token ?? ''}`, () =>
      connector.members(place, place.id, token).catch(ignoreAbsence),
    );
  }
}

function memberOn(page: MemberPage | undefined, person: string): Member | undefined {
  const alias = person.toLowerCase();
  return page?.members.find((member) => member.id === person || aliasesOf(member).includes(alias));
}

function ignoreAbsence(error: unknown): undefined {
  if (isAbsence(error) && classifyError(error) !== 'move') return undefined;
  throw error;
}
