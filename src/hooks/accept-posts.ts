import type { HookKey, KeyHistory } from '../model/lane.js';
import { keysOf, planPost, type IncomingPost, type PostPlan } from '../rules/fan-out.js';
import type { Shortage } from '../store/queue/job-inserter.js';
import type { Write } from '../store/write.js';

/** What to do with a post that its hook has no room for. `stop` also skips the posts after it. */
type WhenFull = 'refuse' | 'stop' | 'queue-anyway';

/**
 * Stores posts in a write that has locked their hooks. The result for each post is its id, the id of
 * the earlier post that it repeats, or what its hook is short of.
 */
export async function acceptPosts(
  tx: Write,
  posts: IncomingPost[],
  whenFull: WhenFull,
): Promise<(string | Shortage)[]> {
  const earlierIds = await tx.messages.findRepeats(posts.map(({ job }) => job));
  const alerts = await tx.alerts.loadByMembers(
    posts.flatMap(({ alert }) => [...(alert?.members.keys() ?? [])]),
  );
  await tx.keyLanes.load([
    ...posts.flatMap(({ job }) => keysOf(job)),
    ...alerts.flatMap((alert) => [alert, ...(alert.absorbed ?? [])]),
  ]);
  const historyOf = (key: HookKey): KeyHistory => tx.keyLanes.get(key);

  const results: (string | Shortage)[] = [];
  const plans: PostPlan[] = [];
  for (const post of posts) {
    const { hookId, idempotencyKey } = post.job;
    const repeatKey = idempotencyKey && `${hookId} ${idempotencyKey}`;
    const earlierId = repeatKey && earlierIds.get(repeatKey);
    if (earlierId) {
      results.push(earlierId);
      continue;
    }
    const plan = planPost(post, { alerts: tx.alerts, historyOf, now: tx.now });
    const shortage = await storePlan(tx, post, plan, whenFull);
    results.push(shortage ?? plan.id);
    if (shortage && whenFull === 'stop') break;
    if (shortage) continue;
    plans.push(plan);
    if (repeatKey) earlierIds.set(repeatKey, plan.id);
  }

  await tx.timers.set(plans.flatMap(({ timers }) => timers));
  const resolved = plans.flatMap((plan) => plan.alerts).filter((alert) => alert.resolved);
  await tx.timers.cancel(resolved.flatMap(({ escalations }) => escalations));
  return results;
}

async function storePlan(
  tx: Write,
  post: IncomingPost,
  plan: PostPlan,
  whenFull: WhenFull,
): Promise<Shortage | undefined> {
  const { hookId } = post.job;
  if (whenFull === 'queue-anyway') tx.enqueue(...plan.jobs);
  else {
    // A dropped post needs no files, unless its alert's card may yet be rendered from it.
    const isShown = post.alert ?? plan.jobs.some((job) => !('drop' in job));
    const extras = { files: isShown ? post.files : [], alertBytes: tx.alerts.growthBy(plan) };
    const shortage = await tx.admit(hookId, plan.jobs, extras);
    if (shortage) return shortage;
  }
  tx.alerts.apply(plan);
  for (const history of plan.histories) tx.keyLanes.set(history);
  const account = tx.account(hookId);
  if (account && plan.isKeptBack) account.muted++;
  return undefined;
}

/** Records that locked hooks have had a post, which is what their heartbeats watch for. */
export async function noteHeard(tx: Write, hookIds: string[]): Promise<void> {
  const recovered: string[] = [];
  for (const account of [...new Set(hookIds)].flatMap((id) => tx.account(id) ?? [])) {
    // The first post after a missed heartbeat resolves the alert.
    if ((account.heardAt ?? 0) <= (account.silentSince ?? -1)) recovered.push(account.id);
    account.heardAt = tx.now;
  }
  await tx.timers.bringForward('heartbeat', recovered);
}
