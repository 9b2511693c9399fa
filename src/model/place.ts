export type SpaceKind = 'team' | 'groupChat' | 'personal';

/** A team, a group chat or a personal chat: what the app is installed in. */
export interface Space {
  id: string;
  kind: SpaceKind;
  tenantId: string;
  serviceUrl: string;
  name?: string | null;
}

/** A conversation the bot has met, with all that is needed to post in it. */
export interface Place {
  id: string;
  name: string | null;
  spaceId: string;
  spaceName: string | null;
  kind: SpaceKind;
  tenantId: string;
  serviceUrl: string;
  /** Why nothing can be posted there now. */
  goneReason: string | null;
}
