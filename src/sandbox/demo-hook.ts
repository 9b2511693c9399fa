import { releaseAwaitedChannels } from '../hooks/declared.js';
import type { Hook } from '../model/hook.js';
import type { Route } from '../model/route.js';
import type { RulesChange } from '../model/rules.js';
import { DAY } from '../runtime/clock.js';
import type { Service } from '../service/service.js';
import { ALERTMANAGER_PATH } from './demo-targets.js';
import type { Room } from './teams/model.js';
import { PEOPLE } from './teams/workspace.js';

const NAME = 'Demo';

export interface DemoChannels {
  general: Room;
  incidents: Room;
}

/** A URL cannot be read back, so each start makes one; the lines printed before keep working. */
export async function demoHookUrl(
  { hooks, store, url }: Service,
  { general, incidents }: DemoChannels,
): Promise<string> {
  const place = await store.directory.place(general.id);
  if (!place) throw new Error('The local Teams could not install the app.');
  await releaseAwaitedChannels(store);
  const there = await store.hooks.list({ spaceIds: [place.spaceId] });
  const named = (name: string): Hook[] =>
    there.filter((hook) => hook.name.toLowerCase() === name.toLowerCase());
  // hookline.yaml may have taken the name.
  const name = named(NAME).some(({ tokenEnv }) => tokenEnv) ? 'Sandbox demo' : NAME;
  const hook = named(name)[0] ?? (await hooks.create({ name, place, createdBy: 'the sandbox' }));
  await hooks.change(hook, onCallRules(hook, url + ALERTMANAGER_PATH, incidents));
  return hooks.issueUrl(hook, 30 * DAY);
}

/** What the user has set since is left alone. */
function onCallRules({ rules }: Hook, alertmanagerUrl: string, incidents: Room): RulesChange {
  if (rules.alertmanagerUrl === null && rules.routes.length === 0)
    return { alertmanagerUrl, routes: onCallRoutes(incidents) };
  // The port may have changed.
  return rules.alertmanagerUrl?.endsWith(ALERTMANAGER_PATH) ? { alertmanagerUrl } : {};
}

function onCallRoutes(incidents: Room): Route[] {
  return [
    { when: { alertname: 'Watchdog' }, drop: true },
    {
      when: { team: ['db', 'database'], severity: 'critical' },
      channels: [incidents.id],
      mention: ['{owner}'],
      direct: ['{owner}'],
      escalate: { afterSeconds: 30, mention: [PEOPLE.member.userPrincipalName] },
      continue: true,
    },
    // Those go to the hook's own channel too, as everything else does.
    {},
  ];
}
