import { randomUUID } from 'node:crypto';
import { originOf } from '../model/alertmanager-url.js';
import type { AuditEvent } from '../model/audit.js';
import { channelsOf, type Declaration } from '../model/declaration.js';
import type { HookSettings } from '../model/hook.js';
import { DEFAULT_SETTINGS, withRules } from '../rules/hook-settings.js';
import { matchDeclared } from '../rules/match-declared.js';
import { HooklineError } from '../runtime/errors.js';
import { sha256 } from '../runtime/secrets.js';
import type { DeclaredHook } from '../store/hooks/declarations.js';
import type { Write } from '../store/write.js';
import { removeHook, writeHook } from './write-hook.js';

/** What has been done to each hook, by the hook's id. */
type Changes = Map<string, AuditEvent[]>;

/** Brings the stored hooks in line with hookline.yaml. An entry that has not changed costs no query. */
export async function reconcile(tx: Write, declarations: Declaration[]): Promise<Changes> {
  await tx.lock('declarations');
  const stored = await tx.declarations.list();
  const identities = declarations.map((entry) => ({ ...entry, tokenHash: sha256(entry.token) }));
  const matches = matchDeclared(identities, stored);
  const kept = new Set(matches);
  const dropped = stored.filter((hook) => hook.digest !== null && !kept.has(hook));
  const changed = declarations.flatMap((entry, index) => {
    const hook = matches[index];
    return hook?.digest === tx.declarations.digestOf(entry)
      ? []
      : { id: hook?.id ?? randomUUID(), entry, hook };
  });
  const changes: Changes = new Map();
  if (dropped.length + changed.length === 0) return changes;

  // This locks the hooks. It revokes all old tokens first, because entries may swap their tokens.
  await tx.declarations.revokeTokens([...dropped, ...changed].map(({ id }) => id));
  await checkTokensAreFree(tx, changed);
  for (const hook of dropped) {
    await removeHook(tx, hook.id);
    await tx.declarations.forget(hook);
    changes.set(hook.id, [{ action: 'removed' }]);
  }
  for (const { id, entry, hook } of changed) {
    await tx.declarations.save(id, entry, hook);
    const wasRemoved = hook?.digest === null;
    const fields = await writeHook(tx, id, () => settingsOf(entry), { wasRemoved });
    changes.set(id, hook?.digest ? eventsOf(hook, entry, fields) : [{ action: 'created' }]);
  }
  await tx.awaitedChannels.replace(
    new Map(changed.map(({ id, entry }) => [id, channelsOf(entry)])),
  );
  await releaseHooks(tx, [...changes.keys()]);
  return changes;
}

/** Delivers the posts and notices that waited for the bot's install. The write must have locked the hooks. */
export async function releaseHooks(tx: Write, hookIds: string[]): Promise<void> {
  tx.wake(await tx.awaitedChannels.release(hookIds));
  await tx.timers.bringForward('notice', hookIds);
}

async function checkTokensAreFree(tx: Write, changed: { entry: Declaration }[]): Promise<void> {
  const variables = new Map(changed.map(({ entry }) => [sha256(entry.token), entry.tokenEnv]));
  const taken = await tx.declarations.freeTokens([...variables.keys()]);
  if (!taken) return;
  throw new HooklineError(
    'bad-setting',
    `hookline.yaml: ${variables.get(taken.hash) ?? ''} holds the token of “${taken.name}” (${taken.id}), which was made by hand. Remove that hook first, or make another token.`,
  );
}

/** Starts from the defaults, so that a field which the entry has lost goes back to its default. */
function settingsOf({ rules, proof, signingSecret, alertmanagerToken }: Declaration): HookSettings {
  const settings = withRules(DEFAULT_SETTINGS, rules);
  const origin = originOf(rules.alertmanagerUrl);
  if (origin && alertmanagerToken)
    settings.alertmanagerCredential = { origin, authorization: `Bearer ${alertmanagerToken}` };
  return { ...settings, proof: proof ?? null, signingSecret: signingSecret ?? null };
}

function eventsOf(hook: DeclaredHook, entry: Declaration, fields: string[]): AuditEvent[] {
  const moved = (['name', 'channelId', 'tokenEnv'] as const).filter(
    (key) => hook[key] !== entry[key],
  );
  const events: AuditEvent[] = [{ action: 'changed', fields: [...moved, ...fields] }];
  if (hook.tokenHash !== sha256(entry.token)) events.push({ action: 'rotated' });
  if (hook.paused !== Number(entry.paused))
    events.push({ action: entry.paused ? 'paused' : 'resumed' });
  return events;
}
