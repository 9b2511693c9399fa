import { randomUUID } from 'node:crypto';
import {
  afterHearing,
  continues,
  hasChanged,
  isLateEcho,
  isLateEnd,
  type Heard,
} from '../../model/alert-changes.js';
import type { Alert, AlertReport, Member } from '../../model/alert.js';
import { sha256, type Vault } from '../../runtime/secrets.js';
import { inChunks } from '../database/batched.js';
import type { Sql, Tables } from '../database/tables.js';
import { loadAlerts, saveAlerts } from './alert-rows.js';

const MAX_ABSORBED = 5;

/** A post about an alert. */
export interface AlertPost {
  hookId: string;
  messageId: string;
  /** Hashed. */
  key: string;
  /** Other groups may have the same key, so only fingerprints tell which alert is meant. */
  sharesKey: boolean;
  report: AlertReport;
  summary: string;
  reminds: boolean;
}

/** What a post would do to its alert. Nothing changes before it is given to `keep`. */
export interface Tracked {
  alert: Alert;
  isNew: boolean;
  /** The firing alerts that it takes the place of. */
  replaced: Alert[];
  members: MemberRow[];
}

type MemberRow = Tables['alert_members'];

interface Hearing extends Heard {
  members: (Heard['members'][number] & { id: string })[];
}

/** Follows the alerts of the posts in one commit, with one read and one write for them all. */
export class AlertTracker {
  private readonly changedAlerts = new Set<string>();
  private readonly changedMembers = new Set<string>();

  private constructor(
    private readonly posts: ReadonlyMap<AlertPost, Map<string, Member>>,
    private readonly members: Map<string, MemberRow>,
    private readonly alerts: Map<string, Alert>,
  ) {}

  static async load(transaction: Sql, vault: Vault, given: AlertPost[]): Promise<AlertTracker> {
    const posts = new Map(given.map((post) => [post, membersOf(post)]));
    const ids = new Set([...posts.values()].flatMap((members) => [...members.keys()]));
    const rows: MemberRow[] = [];
    for (const chunk of inChunks([...ids])) {
      const known = transaction.selectFrom('alert_members').selectAll().where('id', 'in', chunk);
      rows.push(...(await known.execute()));
    }
    const alertIds = rows.map((row) => row.alert_id);
    const alerts = await loadAlerts(transaction, vault, alertIds);
    return new AlertTracker(posts, new Map(rows.map((row) => [row.id, row])), alerts);
  }

  /** The keys of the cards that these posts may be about. */
  keys(): Pick<Alert, 'hookId' | 'key'>[] {
    return [...this.alerts.values()].flatMap((alert) => [alert, ...(alert.absorbed ?? [])]);
  }

  /** Undefined for a post that its alert has already overtaken. */
  track(post: AlertPost, now: number): Tracked | undefined {
    const members = [...(this.posts.get(post) ?? [])];
    const [known, ...others] = this.owners(members.map(([id]) => id));
    const heardBy = (alert: Alert): Hearing => ({
      ...post,
      at: now,
      members: members.map(([id, member]) => {
        const row = this.members.get(id);
        return { ...member, id, before: row?.alert_id === alert.id ? row.rank : undefined };
      }),
    });
    if (known && (isLateEnd(known, post.report) || isLateEcho(known, heardBy(known))))
      return undefined;

    const isNew = !known || !continues(known, post.report);
    const before = isNew ? newAlert(post, now) : known;
    const heard = heardBy(before);
    const parts = others.filter(isFiring);
    const absorbed = [before, ...parts]
      .flatMap((alert) => [...(alert.absorbed ?? []), ...(alert === before ? [] : [alert])])
      .map(({ id, hookId, key }) => ({ id, hookId, key }))
      .slice(-MAX_ABSORBED);
    return {
      alert: { ...afterHearing(before, heard), messageId: post.messageId, absorbed },
      isNew,
      replaced: isNew && known && isFiring(known) ? [known, ...parts] : parts,
      members: heard.members.filter(hasChanged).map(({ id, rank, resolved }) => ({
        id,
        alert_id: before.id,
        rank: resolved ? null : rank,
      })),
    };
  }

  keep({ alert, replaced, members }: Tracked): void {
    for (const changed of [...replaced.map((old) => ({ ...old, resolved: true })), alert]) {
      this.alerts.set(changed.id, changed);
      this.changedAlerts.add(changed.id);
    }
    for (const member of members) {
      this.members.set(member.id, member);
      this.changedMembers.add(member.id);
    }
  }

  async save(transaction: Sql, vault: Vault): Promise<void> {
    const alerts = [...this.changedAlerts].flatMap((id) => this.alerts.get(id) ?? []);
    await saveAlerts(transaction, vault, alerts);
    const members = [...this.changedMembers].flatMap((id) => this.members.get(id) ?? []);
    for (const rows of inChunks(members)) {
      await transaction
        .insertInto('alert_members')
        .values(rows)
        .onConflict((conflict) =>
          conflict.column('id').doUpdateSet((row) => ({
            alert_id: row.ref('excluded.alert_id'),
            rank: row.ref('excluded.rank'),
          })),
        )
        .execute();
    }
  }

  /** The alerts that have these members: firing ones first, and then by how many they have. */
  private owners(memberIds: string[]): Alert[] {
    const shares = new Map<Alert, number>();
    for (const id of memberIds) {
      const alert = this.alerts.get(this.members.get(id)?.alert_id ?? '');
      if (alert) shares.set(alert, (shares.get(alert) ?? 0) + 1);
    }
    return [...shares]
      .sort(([a, inA], [b, inB]) => Number(a.resolved) - Number(b.resolved) || inB - inA)
      .map(([alert]) => alert);
  }
}

function isFiring({ resolved }: Alert): boolean {
  return !resolved;
}

/** By the ids of their rows. A key that is the alert's alone counts as a member that it always has. */
function membersOf({ hookId, key, sharesKey, report, summary }: AlertPost): Map<string, Member> {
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

function newAlert({ hookId, messageId, key, sharesKey, summary }: AlertPost, now: number): Alert {
  const id = randomUUID().replaceAll('-', '');
  return {
    id,
    hookId,
    key: sharesKey ? id : key,
    resolved: false,
    summary,
    messageId,
    matchers: [],
    createdAt: now,
    updatedAt: now,
    toldAt: now,
    news: [],
    escalations: [],
  };
}
