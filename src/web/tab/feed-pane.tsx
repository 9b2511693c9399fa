import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { FeedStatusView, PollView } from '../../http/api/feed-views.js';
import type { HookView } from '../../http/api/views.js';
import { api, useTask } from './api.js';
import { fieldOf, Problem, Time } from './controls.js';
import { DurationInput } from './duration.js';
import { Editable } from './editable.js';

interface FeedPaneProps {
  hook: HookView;
  onChanged: () => void;
}

export function FeedPane({ hook, onChanged }: FeedPaneProps): JSX.Element {
  const { feed, feedStatus } = hook;
  const form = useRef<HTMLFormElement>(null);
  const [everySeconds, setEvery] = useState<number | null>(feed?.everySeconds ?? 900);
  const [outcome, setOutcome] = useState('');
  const task = useTask();
  const path = `/hooks/${hook.id}`;

  async function change(to: object | null, done: string): Promise<void> {
    await api('PATCH', path, { feed: to });
    setOutcome(done);
    onChanged();
  }

  async function poll(): Promise<void> {
    const { posted, error } = await api<PollView>('POST', `${path}/poll`);
    setOutcome(error ? '' : `${posted || 'No'} new ${posted === 1 ? 'entry' : 'entries'}.`);
    onChanged();
  }

  const save = (): Promise<void> =>
    change(
      { url: fieldOf(form.current, 'url'), everySeconds: everySeconds ?? undefined },
      'Saved.',
    );

  return (
    <form ref={form} onSubmit={task.on(save)} onInput={() => setOutcome('')}>
      {feedStatus && <FeedStatus status={feedStatus} />}
      <Editable hook={hook}>
        <label>
          Feed’s address
          <input key={feed?.url} type="url" name="url" required defaultValue={feed?.url} />
          <small class="subtle">
            RSS, Atom, JSON Feed, or a page that links to one. A password or token in it is kept,
            and not shown again.
          </small>
        </label>
        <label>
          Read it every
          <DurationInput label="Read it every" initial={everySeconds} onChange={setEvery} />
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
