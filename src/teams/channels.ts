import type { Place, Space } from '../model/place.js';
import { Cache } from '../runtime/cache.js';
import { LATE, MINUTE, within, type Clock } from '../runtime/clock.js';
import { HooklineError } from '../runtime/errors.js';
import type { Directory } from '../store/hooks/directory.js';
import { PRIVATE_CHANNEL_ADVICE } from './channel-refusal.js';
import { ChannelSearch } from './channel-search.js';
import type { Connector } from './connector.js';
import { isAbsence, unavailable } from './roster.js';

const CHANNEL_ID = /^19:[^\s@;]+@thread\.\w+$/;
/** How long a caller waits for Teams' lists before going on without them. */
const WAIT = 600;

/** Learns from Teams which channels the bot's teams have. */
export class Channels {
  private readonly search: ChannelSearch;
  /** Channel ids that a slow search did not find lately. Asking again starts no new search. */
  private readonly misses: Cache<true>;

  constructor(
    private readonly connector: Connector,
    private readonly directory: Directory,
    private readonly clock: Clock,
  ) {
    this.search = new ChannelSearch((team) => this.learn(team), clock);
    this.misses = new Cache(1000, { lifetime: 5 * MINUTE, clock });
  }

  /** A conversation that the bot has met, or any channel of a team that it is installed in. */
  async find(id: string, teamId?: string): Promise<Place> {
    const known = await this.directory.place(id);
    if (known) return known;
    await (teamId === undefined ? this.askEveryTeam(id) : this.askTeam(teamId));
    const place = await this.directory.place(id);
    if (!place) throw notFound(`Check it, and install the app there. ${PRIVATE_CHANNEL_ADVICE}`);
    return place;
  }

  /** Updates the stored channels of the spaces that are teams. On failure the old list stays in use. */
  async refresh(spaceIds: string[]): Promise<void> {
    for (const team of await this.directory.installedTeams(spaceIds))
      await this.learn(team).catch(() => undefined);
  }

  /** As `refresh`, for a caller who must not be held up by a slow Teams. */
  async refreshBriefly(spaceId: string): Promise<void> {
    await within(WAIT, this.refresh([spaceId]), this.clock);
  }

  stop(): void {
    this.search.stop();
  }

  private async askTeam(teamId: string): Promise<void> {
    const [team] = await this.directory.installedTeams([teamId]);
    if (!team) throw new HooklineError('not-found', 'teamId is no team that has the app.');
    await this.learn(team);
  }

  private async askEveryTeam(id: string): Promise<void> {
    if (!CHANNEL_ID.test(id))
      throw notFound('A channel’s id looks like 19:…@thread.tacv2, with no %3A or %40.');
    if (this.misses.has(id)) return;

    const teams = await this.directory.installedTeams();
    const search = this.search.start(id, teams);
    if ((await this.search.hurrying(within(WAIT, search, this.clock))) !== LATE) return;
    search.then(
      (isFound) => isFound || this.misses.set(id, true),
      () => undefined,
    );
    throw notFound(
      `Check it. If it is right, give its teamId too, or mention the bot there, or try again in a minute: Hookline is still asking its ${teams.length} teams.`,
    );
  }

  /** Fetches and stores the team's channels, and returns their ids. */
  private async learn(team: Space): Promise<string[]> {
    const channels = await this.connector.channels(team, team.id).catch((error: unknown) => {
      if (isAbsence(error)) return [];
      throw unavailable('which channels there are', error);
    });
    await this.directory.learnChannels(
      team.id,
      channels.map(({ id, name }) => ({ id, name: name ?? 'General' })),
    );
    return channels.map(({ id }) => id);
  }
}

function notFound(advice: string): HooklineError {
  return new HooklineError(
    'not-found',
    `channelId is no conversation that the bot has met. ${advice}`,
  );
}
