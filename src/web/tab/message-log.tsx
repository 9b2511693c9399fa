import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { MessageView, Page } from '../../http/api/views.js';
import { Modal } from '../ui/modal.js';
import { Select } from '../ui/select.js';
import { api, useApi, useTask } from './api.js';
import { Badge, Problem, Time, type HookProps } from './controls.js';
import { Message } from './message.js';
import { usePlaces } from './places.js';

const FILTERS = {
  '': 'All messages',
  failed: 'Failed',
  discarded: 'Discarded',
  queued: 'Waiting',
  delivered: 'Delivered',
  dropped: 'Dropped',
  refused: 'Refused',
};

export function MessageLog({ hook, onChanged }: HookProps): JSX.Element {
  const [view, setView] = useState({ status: '', cursor: '' });
  const [openId, setOpenId] = useState<string>();
  const query = new URLSearchParams(Object.entries(view).filter(([, value]) => value));
  const path = `/hooks/${hook.id}`;
  const { data, problem, reload } = useApi<Page<MessageView>>(
    `${path}/messages?${query.toString()}`,
    { live: true },
  );
  const isElsewhere = ({ channelId }: MessageView): boolean =>
    channelId !== null && channelId !== hook.channelId;
  const places = usePlaces(hook, data?.items.some(isElsewhere) ?? false);
  const isRouted = data?.items.some((message) => isElsewhere(message) || message.person);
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
        <Select
          label="Show"
          options={FILTERS}
          value={view.status}
          onChange={(status) => setView({ status, cursor: '' })}
        />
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
        {data?.items.map((message) => (
          <li key={message.id}>
            {message.status === 'refused' ? (
              <RefusedRow {...message} />
            ) : (
              <button class="row" onClick={() => setOpenId(message.id)}>
                <span class="grow">
                  <span>{message.summary}</span>
                  {isRouted && message.status !== 'dropped' && (
                    <span class="subtle">To {places.nameOf(message)}</span>
                  )}
                  {message.error && <span class="attention">{message.error}</span>}
                  {message.notes.map((note) => (
                    <span key={note} class="subtle">
                      {note}
                    </span>
                  ))}
                </span>
                <Time iso={message.createdAt} />
                <Badge status={message.status} />
              </button>
            )}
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
            places={places}
            onOpen={setOpenId}
            onReplay={canReplay ? () => replay(`/messages/${openId}`) : undefined}
          />
        </Modal>
      )}
    </>
  );
}

/** Refused posts were never stored, so their row has nothing to open or replay. */
function RefusedRow({ summary, error, createdAt, settledAt }: MessageView): JSX.Element {
  return (
    <div class="row">
      <span class="grow">
        <span>{summary}</span>
        <span class="attention">{error}</span>
        {settledAt && settledAt !== createdAt && (
          <span class="subtle">
            Latest: <Time iso={settledAt} />
          </span>
        )}
      </span>
      <Time iso={createdAt} />
      <Badge status="refused" />
    </div>
  );
}
