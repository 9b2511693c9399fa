export type AuditAction =
  | 'created'
  | 'changed'
  | 'rotated'
  | 'paused'
  | 'resumed'
  | 'discarded'
  | 'retried'
  | 'muted'
  | 'unmuted'
  | 'removed';

/** Who did something. `kind` tells the admin from a person who calls themselves that. */
export interface Actor {
  kind: 'person' | 'admin' | 'config' | 'program';
  name: string;
  /** A person's Entra object id, where Teams gave one. */
  objectId: string | null;
}

export const ADMIN: Actor = { kind: 'admin', name: 'the admin token', objectId: null };
export const CONFIG_FILE: Actor = { kind: 'config', name: 'hookline.yaml', objectId: null };
/** Code in Hookline's own process that names nobody. */
export const PROGRAM: Actor = { kind: 'program', name: 'the program', objectId: null };

export function personActor(name: string, objectId: string | undefined): Actor {
  return { kind: 'person', name, objectId: objectId ?? null };
}

/** Something that was done to a hook. It holds no field's value, so no secret can enter the trail. */
export interface AuditEvent {
  action: AuditAction;
  /** The names of the fields that changed. */
  fields?: string[];
  /** How many messages were discarded or retried. */
  count?: number;
  /** When a mute ends. */
  until?: number;
}

/** How much of the trail is kept. */
export const AUDIT_KEPT = { days: 730, perHook: 1000, inAll: 500_000 };
