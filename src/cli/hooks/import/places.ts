import { distance } from 'fastest-levenshtein';
import type { ChannelView, Page } from '../../../http/api/views.js';
import { tidyName } from '../../../model/hook.js';
import { api } from '../group.js';
import type { Row } from './rows.js';

const MAX_SHOWN = 100;

type Named = Pick<ChannelView, 'id' | 'name' | 'goneReason'>;

/** Finds the channels that rows name. Where it cannot, it gives the reason as a text. */
export class Places {
  private readonly byTeam = new Map<string, ChannelView[]>();
  private readonly teams = new Index<Named>();
  private readonly channels = new Index<ChannelView>();
  private readonly refreshed = new Set<string>();

  static async load(): Promise<Places> {
    const places = new Places();
    const { items } = await api().call<Page<ChannelView>>('GET', '/channels');
    for (const channel of items) {
      places.channels.add(channel);
      places.byTeam.set(channel.teamId, [...(places.byTeam.get(channel.teamId) ?? []), channel]);
    }
    for (const [id, channels] of places.byTeam) {
      const { teamName = null, goneReason = null } =
        channels.find((channel) => !channel.goneReason) ?? channels[0] ?? {};
      places.teams.add({ id, name: teamName, goneReason });
    }
    return places;
  }

  knows(name: string): boolean {
    return this.teams.matching(name).length > 0 || this.channels.matching(name).length > 0;
  }

  async find(row: Row): Promise<ChannelView | string> {
    if (!row.channel) return 'The channel is missing.';
    if (!row.team) {
      if (!/^\w+(:|%3a)\S+$/i.test(row.channel)) return 'The team is missing.';
      return this.channels.one(row.channel, 'channel', 'that Hookline knows', 'Give its team too.');
    }
    const install = 'Install the app there, or see “hookline hooks channels”.';
    const team = this.teams.one(row.team, 'team', 'that has the app', install);
    if (typeof team === 'string') return team;
    const channels = await this.channelsOf(team.id, row.channel);
    const where = `in “${team.name ?? team.id}”`;
    return channels.one(row.channel, 'channel', where, 'See “hookline hooks channels”.');
  }

  /** Has Teams asked again, once, if the wanted one is not among them. */
  private async channelsOf(teamId: string, wanted: string): Promise<Index<ChannelView>> {
    const known = new Index(this.byTeam.get(teamId));
    if (known.matching(wanted).length > 0 || this.refreshed.has(teamId)) return known;
    this.refreshed.add(teamId);
    const path = `/channels?teamId=${encodeURIComponent(teamId)}`;
    const { items } = await api().call<Page<ChannelView>>('GET', path);
    this.byTeam.set(teamId, items);
    return new Index(items);
  }
}

/** Teams or channels, by id and by name. */
class Index<Item extends Named> {
  private readonly byId = new Map<string, Item>();
  private readonly byName = new Map<string, Item[]>();

  constructor(items: Item[] = []) {
    for (const item of items) this.add(item);
  }

  add(item: Item): void {
    this.byId.set(item.id, item);
    if (!item.name) return;
    const namesakes = this.byName.get(keyOf(item.name));
    if (namesakes) namesakes.push(item);
    else this.byName.set(keyOf(item.name), [item]);
  }

  /** One that is gone counts only if no other has its name. */
  matching(text: string): Item[] {
    // An id that was copied from a link is encoded.
    const exact = this.byId.get(text.replace(/%3a/gi, ':').replace(/%40/g, '@'));
    const named = exact ? [exact] : (this.byName.get(keyOf(text)) ?? []);
    const live = named.filter(({ goneReason }) => !goneReason);
    return live.length > 0 ? live : named.slice(0, 1);
  }

  one(text: string, noun: string, where: string, advice: string): Item | string {
    const found = this.matching(text);
    const shown = `“${text.slice(0, MAX_SHOWN)}”`;
    if (found.length > 1)
      return `Several ${noun}s are named ${shown}. Give one of their ids: ${found.map(({ id }) => id).join(', ')}`;
    if (found[0]) return found[0];
    const nearest = this.nearest(keyOf(text.slice(0, MAX_SHOWN)));
    return `There is no ${noun} ${shown} ${where}. ${nearest ? `Did you mean “${nearest}”?` : advice}`;
  }

  private nearest(typed: string): string | undefined {
    const [best] = [...this.byName]
      .map(([key, [item]]) => ({ key, name: item?.name, edits: distance(typed, key) }))
      .filter(
        ({ key, edits }) =>
          edits <= Math.max(2, key.length / 3) || key.includes(typed) || typed.includes(key),
      )
      .sort((a, b) => a.edits - b.edits);
    return best?.name ?? undefined;
  }
}

function keyOf(name: string): string {
  return tidyName(name).normalize().toLowerCase();
}
