import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { AuditView } from '../../http/api/audit-views.js';
import type { HookView, Page } from '../../http/api/views.js';
import { useApi } from './api.js';
import { Problem, Time } from './controls.js';

export function AuditPane({ hook }: { hook: HookView }): JSX.Element {
  const [cursor, setCursor] = useState('');
  const { data, problem, reload } = useApi<Page<AuditView>>(
    `/hooks/${hook.id}/audit${cursor && `?cursor=${cursor}`}`,
    { live: true },
  );
  // The buttons above the pane add to it.
  useEffect(reload, [hook.status, hook.mutedUntil, hook.discarded]);

  return (
    <>
      <Problem text={problem} />
      <ul class="rows" aria-label="Audit trail">
        {data?.items.map((entry) => (
          <li key={entry.id}>
            <div class="row">
              <span class="grow">
                <span>{deedOf(entry)}</span>
                <span class="subtle">
                  By <bdi>{entry.by.name}</bdi>
                  {entry.by.objectId && ` · ${entry.by.objectId}`}
                </span>
              </span>
              <Time iso={entry.at} />
            </div>
          </li>
        ))}
      </ul>
      <div class="actions">
        {cursor && <button onClick={() => setCursor('')}>Newest</button>}
        {data?.next && <button onClick={() => setCursor(data.next ?? '')}>Older</button>}
      </div>
      {data?.items.length === 0 && <p class="subtle">No changes are on record.</p>}
    </>
  );
}

function deedOf({ action, fields = [], count, until = '' }: AuditView): JSX.Element | string {
  const verb = action.charAt(0).toUpperCase() + action.slice(1);
  if (action === 'changed') return `${verb} ${fields.join(', ')}`;
  if (action === 'rotated') return `${verb} the URL`;
  if (action === 'muted')
    return (
      <>
        {verb} until <Time iso={until} />
      </>
    );
  return count === undefined ? verb : `${verb} ${count} ${count === 1 ? 'message' : 'messages'}`;
}
