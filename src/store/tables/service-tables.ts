import type { Generated } from 'kysely';
import type { SpaceKind } from '../../model/place.js';
import type { Flag, Time } from './columns.js';

export interface ServiceTables {
  /** A team, a group chat or a personal chat: what the app is installed in, and what owns hooks. */
  spaces: {
    id: string;
    kind: SpaceKind;
    tenant_id: string;
    name: string | null;
    service_url: string;
    gone_reason: string | null;
    /** When pruning first found a `gone_reason`. Retention counts from then. */
    found_gone_at: Time | null;
    greeted: Generated<Flag>;
  };

  /** A channel of a team, or the one conversation of a chat. */
  conversations: {
    id: string;
    space_id: string;
    name: string | null;
    gone_reason: string | null;
    /** When pruning first found a `gone_reason`. Retention counts from then. */
    found_gone_at: Time | null;
    greeted: Generated<number>;
  };

  acquaintances: { user_id: string; space_id: string };

  replicas: {
    id: string;
    alive_until: Time;
    /** The id of the key that the replica encrypts with. */
    key_id: string | null;
  };

  /** A stretch of time in which Hookline could take posts. */
  uptimes: { id: string; since: Time; until: Time };

  seen_activities: {
    key: string;
    /** Names the write that stored the row. Null before schema 20. */
    sighting_id: string | null;
    expires_at: Time | null;
  };

  signing_keys: { period: number; jwk: Buffer };

  /** Random values that must outlast a change of key. */
  seeds: { name: string; content: Buffer };

  properties: { name: string; value: string };
}
