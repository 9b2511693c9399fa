// Finds the alert that a post is about. A sender's key does not say: two clusters can use the same
// key, and one group can arrive in parts. So alerts are recognised by the members that they have.
import type { Alert, KnownAlerts, Member, Membership } from '../../model/alert.js';
import { HOUR } from '../../runtime/clock.js';
import { sha256 } from '../../runtime/secrets.js';
import { nextAlert, type AlertPost } from './alert-life.js';

/** A resolved member that its sender goes on naming is kept, and written again only this often. */
const RESOLVED_REFRESH = HOUR;

/** A post's members, by the ids of their memberships. */
export type PostMembers = ReadonlyMap<string, Member>;

/** What a post does to its alert. */
export interface TrackedAlert {
  alert: Alert;
  isNew: boolean;
  /** The firing alerts that it has taken the place of, which are now resolved. */
  superseded: Alert[];
  /** Only those that change. */
  memberships: Membership[];
}

/** A key that belongs to one alert alone counts as a member that the alert always has. */
export function membersNamedBy({
  hookId,
  key,
  sharesKey,
  report,
  summary,
}: Omit<AlertPost, 'messageId'>): PostMembers {
  const { group, resolved, rank = 0 } = report;
  const whole = { fingerprint: '', name: group ? '' : summary, rank, resolved };
  const members = [...(sharesKey ? [] : [whole]), ...(group?.members ?? [])];
  return new Map(
    members.map((member) => [
      sha256(`${hookId} ${key} ${member.fingerprint}`),
      resolved ? { ...member, resolved } : member,
    ]),
  );
}

/** Returns undefined for a post that a later one has already overtaken. */
export function trackAlert(
  post: AlertPost,
  named: PostMembers,
  known: KnownAlerts,
  now: number,
): TrackedAlert | undefined {
  const [before, ...others] = ownersOf(named, known);
  const members = [...named].map(([id, member]) => ({
    ...member,
    membership: known.membership(id),
  }));
  const parts = others.filter(({ resolved }) => !resolved);
  const { alert } = nextAlert(before, { type: 'report', post, members, parts }, now);
  if (!alert) return undefined;

  const isNew = alert.id !== before?.id;
  const superseded = (isNew ? [before, ...parts] : parts).flatMap(
    (old) => nextAlert(old, { type: 'supersede' }, now).alert ?? [],
  );
  return {
    alert,
    isNew,
    superseded,
    memberships: changedMemberships(alert, superseded, named, known, Math.floor(now)),
  };
}

/** The alerts that have some of these members: firing ones first, and then by how many they have. */
function ownersOf(members: PostMembers, known: KnownAlerts): Alert[] {
  const shares = new Map<Alert, number>();
  for (const id of members.keys()) {
    const alert = known.alert(known.membership(id)?.alertId ?? '');
    if (alert) shares.set(alert, (shares.get(alert) ?? 0) + 1);
  }
  return [...shares]
    .sort(([a, inA], [b, inB]) => Number(a.resolved) - Number(b.resolved) || inB - inA)
    .map(([alert]) => alert);
}

/** A sender need not report a resolution, so a member that a post leaves out has left too. */
function changedMemberships(
  alert: Alert,
  superseded: Alert[],
  named: PostMembers,
  known: KnownAlerts,
  now: number,
): Membership[] {
  const { id: alertId, hookId } = alert;
  const reported = [...named].map(([id, { rank, resolved }]) => ({
    id,
    hookId,
    alertId,
    rank: resolved ? null : rank,
    leftAt: resolved ? now : null,
  }));
  const leftOut = [alert, ...superseded]
    .flatMap(({ id }) => known.membersOf(id))
    .filter(({ id }) => !named.has(id))
    .map((membership) => ({ ...membership, hookId, leftAt: now }));
  return [...reported.filter((next) => !isUpToDate(known.membership(next.id), next)), ...leftOut];
}

function isUpToDate(stored: Membership | undefined, wanted: Membership): boolean {
  if (stored?.alertId !== wanted.alertId || stored.rank !== wanted.rank) return false;
  if (stored.leftAt === null || wanted.leftAt === null) return stored.leftAt === wanted.leftAt;
  return wanted.leftAt - stored.leftAt < RESOLVED_REFRESH;
}
