import type { HookView, Page } from '../../http/api/views.js';
import type { Call } from '../../net/outbound.js';
import { HooklineError } from '../../runtime/errors.js';
import { api } from './group.js';

export async function allHooks(query: Record<string, string> = {}): Promise<HookView[]> {
  const hooks: HookView[] = [];
  const asked = new URLSearchParams({ ...query, limit: '1000' });
  for (;;) {
    const { items, next } = await api().call<Page<HookView>>('GET', `/hooks?${asked.toString()}`);
    hooks.push(...items);
    if (!next) return hooks;
    asked.set('cursor', next);
  }
}

/** A removed hook's name may have been taken again. Then the name means the new one, unless `removedFirst`. */
export async function pathOf(idOrName: string, { removedFirst = false } = {}): Promise<string> {
  const found = (await allHooks()).filter(
    ({ id, name }) => id === idOrName || name.toLowerCase() === idOrName.toLowerCase(),
  );
  const preferred = found.filter(({ status }) => (status === 'removed') === removedFirst);
  // A namesake in another team is another hook altogether, so neither is meant more than the other.
  const isOneTeam = found.every(({ teamId }) => teamId === found[0]?.teamId);
  const [hook, other] = preferred.length > 0 && (isOneTeam || !removedFirst) ? preferred : found;
  if (hook && !other) return `/hooks/${hook.id}`;
  const problem = hook
    ? 'Several hooks have that name: use the id.'
    : `There is no hook “${idOrName}”.`;
  throw new HooklineError('not-found', `${problem} “hookline hooks list” shows them all.`);
}

/** Calls one of a hook's routes in the API, such as `retry`. */
export async function callHook<Result>(
  idOrName: string,
  method: Call['method'],
  route: string,
  body?: object,
): Promise<Result> {
  return api().call<Result>(method, `${await pathOf(idOrName)}/${route}`, body);
}
