import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { HookView, MessageDetail, MessageView, Page } from '../../http/api/views.js';
import { Modal } from '../ui/modal.js';
import { api, useApi, useTask } from './api.js';
import { Badge, Problem, Time } from './controls.js';
import { Drawn } from './preview.js';

const FILTERS = {
  '': 'All messages',
  failed: 'Failed',
  discarded: 'Discarded',
  queued: 'Waiting',
  delivered: 'Delivered',
};
const SHOWN_AS = {
  digest: 'Posted inside a digest.',
  superseded: 'A newer message with the same key was shown instead.',
};

export function MessageLog({
  hook,
  onChanged,
}: {
  hook: HookView;
  onChanged: () => void;
}): JSX.Element {
  const [view, setView] = useState({ status: '', cursor: '' });
  const [openId, setOpenId] = useState<string>();
  const query = new URLSearchParams(Object.entries(view).filter(([, value]) => value));
  const path = `/hooks/${hook.id}`;
  const { data, problem, reload } = useApi<Page<MessageView>>(
    `${path}/messages?${query.toString()}`,
    { live: true },
  );
  const task = useTask();
  const canReplay = hook.status !== 'removed';
  const replayable = [
    hook.failed > 0 && `${hook.failed} failed`,
    hook.discarded > 0 && `${hook.discarded} discarded`,
  ]
    .filter(Boolean)
    .join(' and ');
  // A discard is made outside the log, which should not wait for its next refresh to show it.
  const discarded = useRef(hook.discarded);
  useEffect(() => {
    if (hook.discarded > discarded.current) reload();
    discarded.current = hook.discarded;
  }, [hook.discarded]);

  async function replay(what: string): Promise<void> {
    await api('POST', `${path}${what}/retry`);
    setOpenId(undefined);
    reload();
    onChanged();
  }

  return (
    <>
      <div class="actions">
        <select
          aria-label="Show"
          value={view.status}
          onChange={(event) => setView({ status: event.currentTarget.value, cursor: '' })}
        >
          {Object.entries(FILTERS).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
        {canReplay && replayable && (
          <button onClick={task.on(() => replay(''))}>Replay {replayable}</button>
        )}
      </div>
      <Problem text={task.problem ?? problem} />
      {data?.items.length === 0 && (
        <p class="subtle">
          {view.status ? 'No such messages.' : 'No messages yet. Send a test, or set up a sender.'}
        </p>
      )}
      <ul class="rows" aria-label="Messages">
        {data?.items.map(({ id, summary, status, error, notes, createdAt }) => (
          <li key={id}>
            <button class="row" onClick={() => setOpenId(id)}>
              <span class="grow">
                <span>{summary}</span>
                {error && <span class="attention">{error}</span>}
                {notes.map((note) => (
                  <span key={note} class="subtle">
                    {note}
                  </span>
                ))}
              </span>
              <Time iso={createdAt} />
              <Badge status={status} />
            </button>
          </li>
        ))}
      </ul>
      <div class="actions">
        {view.cursor && <button onClick={() => setView({ ...view, cursor: '' })}>Newest</button>}
        {data?.next && (
          <button onClick={() => setView({ ...view, cursor: data.next ?? '' })}>Older</button>
        )}
      </div>
      {openId && (
        <Modal title="Message" onClose={() => setOpenId(undefined)}>
          <Message
            path={`${path}/messages/${openId}`}
            onReplay={canReplay ? () => replay(`/messages/${openId}`) : undefined}
          />
        </Modal>
      )}
    </>
  );
}

function Message({
  path,
  onReplay,
}: {
  path: string;
  onReplay?: () => Promise<void>;
}): JSX.Element {
  const { data, problem, reload } = useApi<MessageDetail>(path);
  const task = useTask();
  if (!data)
    return (
      <div class="stack">{problem ? <Problem text={problem} onRetry={reload} /> : 'Loading…'}</div>
    );
  return (
    <div class="stack">
      <div class="actions">
        <Badge status={data.status} />
        <Time iso={data.createdAt} />
        <span class="subtle grow">
          {data.attempts === 1 ? '1 attempt' : `${data.attempts} attempts`}
        </span>
        {onReplay && ['failed', 'discarded'].includes(data.status) && (
          <button class="primary" onClick={task.on(onReplay)}>
            Replay
          </button>
        )}
      </div>
      <Problem text={task.problem ?? data.error ?? undefined} />
      {data.shownAs && <p class="note">{SHOWN_AS[data.shownAs]}</p>}
      <Drawn {...data} />
      {data.clicks.length > 0 && <h3>Clicks</h3>}
      <ul class="rows">
        {data.clicks.map(({ id, userName, button, detail, outcome, clickedAt }) => (
          <li key={id} class="row">
            <span class="grow">
              <span>
                {userName} pressed “{button}”
              </span>
              <span class="subtle">{detail}</span>
            </span>
            <Time iso={clickedAt} />
            <Badge status={outcome} />
          </li>
        ))}
      </ul>
      <h3>Payload, with secrets masked</h3>
      <pre tabIndex={0}>{JSON.stringify(data.payload, null, 2)}</pre>
    </div>
  );
}
