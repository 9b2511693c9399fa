import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { LabelView } from '../../../http/api/route-views.js';
import type { HookView, Page } from '../../../http/api/views.js';
import { api, useApi, useTask } from '../api.js';
import { Problem, type HookProps } from '../controls.js';
import { Editable } from '../editable.js';
import { usePlaces } from '../places.js';
import { STEADY_CLICKS } from './chips.js';
import { newDraft, type Draft } from './draft.js';
import { within, type Editing } from './editing.js';
import { ReadyPicker } from './ready-picker.js';
import { RouteCard } from './route-card.js';
import { Tester } from './tester.js';

interface RoutesPaneProps extends HookProps {
  editing: Editing;
}

export function RoutesPane({ hook, editing, onChanged }: RoutesPaneProps): JSX.Element {
  const { drafts, original, isChanged, errors, change, reset, submit } = editing;
  const places = usePlaces(hook, hook.destination === 'bot');
  const labels = useApi<Page<LabelView>>(`/hooks/${hook.id}/labels`).data?.items ?? [];
  const [isSaved, setSaved] = useState(false);
  const [sent, setSent] = useState<Draft[]>();
  const task = useTask();
  const home = hook.channelName ?? 'the hook’s own channel';
  useEffect(
    () => document.querySelector('.field-error')?.scrollIntoView({ block: 'center' }),
    [errors],
  );

  async function save(): Promise<void> {
    setSent(drafts);
    // The list is replaced whole, so the server must refuse it if a colleague has changed it.
    const expected = { routes: original };
    const saved = await submit((routes) =>
      api<HookView>('PATCH', `/hooks/${hook.id}`, { routes, expected }).finally(onChanged),
    );
    reset(saved.routes);
    setSaved(true);
  }

  return (
    <div class="stack" {...STEADY_CLICKS}>
      <p class="subtle">
        {drafts.length === 0
          ? `Every post goes to ${home}. A route can send some elsewhere, tell the right people, or drop the noise.`
          : `A post takes the first route whose conditions all hold. If none does, it goes to ${home}.`}
      </p>
      {!hook.tokenEnv && <ReadyPicker drafts={drafts} onChange={change} />}
      <Problem text={places.problem} />
      <Editable hook={hook}>
        {drafts.map((draft, index) => (
          <RouteCard
            key={draft.key}
            drafts={drafts}
            draft={draft}
            choices={{ hook, places, labels }}
            errors={within(errors, `routes.${index}`)}
            onChange={change}
          />
        ))}
        <div class="actions save-bar">
          <button onClick={() => change([...drafts, newDraft()])}>Add a route</button>
          <button class="primary" aria-busy={task.busy} onClick={task.on(save)}>
            Save routes
          </button>
          {isChanged && (
            <button class="quiet" onClick={() => reset(hook.routes)}>
              Undo changes
            </button>
          )}
          <span role="status" class="subtle">
            {isChanged ? 'Not saved yet.' : isSaved && 'Saved.'}
          </span>
          {sent === drafts && <Problem text={task.problem} />}
        </div>
      </Editable>
      <Tester hookId={hook.id} editing={editing} places={places} />
    </div>
  );
}
