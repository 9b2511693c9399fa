import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { FeedStatusView, PollView } from '../../http/api/feed-views.js';
import type { HookView } from '../../http/api/views.js';
import { api, useTask } from './api.js';
import { Problem, Time, type HookProps } from './controls.js';
import { DurationInput } from './duration.js';
import { Editable } from './editable.js';
import { useEdits } from './edits.js';

const DEFAULT_SECONDS = 900;

export function FeedPane({ hook, onChanged }: HookProps): JSX.Element {
  const { feed, feedStatus } = hook;
  const edits = useEdits<{ url: string; everySeconds: number | null }>(hook, ({ feed: saved }) => ({
    url: saved?.url ?? '',
    everySeconds: saved?.everySeconds ?? DEFAULT_SECONDS,
  }));
  const [outcome, setOutcome] = useState('');
  const task = useTask();
  const path = `/hooks/${hook.id}`;

  async function change(to: object | null, done: string): Promise<void> {
    edits.reset(await api<HookView>('PATCH', path, { feed: to }));
    setOutcome(done);
    onChanged();
  }

  async function poll(): Promise<void> {
    const { posted, error } = await api<PollView>('POST', `${path}/poll`);
    setOutcome(error ? '' : `${posted || 'No'} new ${posted === 1 ? 'entry' : 'entries'}.`);
    onChanged();
  }

  function save(): Promise<void> {
    const { url, everySeconds } = edits.changed;
    const seconds = everySeconds === null ? DEFAULT_SECONDS : everySeconds;
    return change({ url: url?.trim(), everySeconds: seconds }, 'Saved.');
  }

  return (
    <form onSubmit={task.on(save)} onInput={() => setOutcome('')}>
      {feedStatus && <FeedStatus status={feedStatus} />}
      <Editable hook={hook}>
        <label>
          Feed’s address
          <input
            type="url"
            name="url"
            required
            value={edits.values.url}
            onInput={(event) => edits.set('url', event.currentTarget.value)}
          />
          <small class="subtle">
            RSS, Atom, JSON Feed, or a page that links to one. A password or token in it is kept,
            and not shown again. To remove one, stop following and enter the address again.
          </small>
        </label>
        <label>
          Read it every
          <DurationInput
            label="Read it every"
            key={edits.keyOf('everySeconds')}
            initial={edits.values.everySeconds}
            onChange={(seconds) => edits.set('everySeconds', seconds)}
          />
        </label>
      </Editable>
      <Problem text={task.problem} />
      <div class="actions">
        {!hook.tokenEnv && (
          <button class="primary" aria-busy={task.busy}>
            {feed ? 'Save' : 'Follow'}
          </button>
        )}
        {feed && (
          <>
            <button type="button" onClick={task.on(poll)}>
              Read now
            </button>
            {!hook.tokenEnv && (
              <button type="button" onClick={task.on(() => change(null, ''))}>
                Stop following
              </button>
            )}
          </>
        )}
        <span role="status">{outcome}</span>
      </div>
    </form>
  );
}

function FeedStatus({ status }: { status: FeedStatusView }): JSX.Element {
  const { title, readAt, nextReadAt, waiting } = status;
  return (
    <p>
      {readAt ? (
        <>
          <strong>{title}</strong> was last read <Time iso={readAt} />.
        </>
      ) : (
        'It has not been read yet.'
      )}{' '}
      Next read: <Time iso={nextReadAt} />.{waiting > 0 && ` New entries that wait: ${waiting}.`}
    </p>
  );
}
