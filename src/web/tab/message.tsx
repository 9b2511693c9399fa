import type { JSX } from 'preact';
import type { MessageDetail } from '../../http/api/views.js';
import { useApi, useTask } from './api.js';
import { Badge, Problem, Time } from './controls.js';
import { LabelList } from './label-list.js';
import type { Places } from './places.js';
import { Drawn } from './preview.js';

const SHOWN_AS = {
  digest: 'Posted inside a digest.',
  superseded: 'A newer message with the same key was shown instead.',
  mention: 'It could not go to their personal chat, so it was left to a mention in the channel.',
};

interface MessageProps {
  path: string;
  places: Places;
  onOpen: (id: string) => void;
  onReplay?: () => Promise<void>;
}

/** One message of the log, in full. */
export function Message({ path, places, onOpen, onReplay }: MessageProps): JSX.Element {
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
      <p class="subtle">{journeyOf(data, places)}</p>
      <Drawn {...data} />
      {data.copies.length > 0 && <h3>Other copies</h3>}
      <ul class="rows" aria-label="Other copies">
        {data.copies.map((copy) => (
          <li key={copy.id}>
            <button class="row" onClick={() => onOpen(copy.id)}>
              <span class="grow">
                <span>{places.nameOf(copy)}</span>
                {copy.error && <span class="attention">{copy.error}</span>}
              </span>
              <Badge status={copy.status} />
            </button>
          </li>
        ))}
      </ul>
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
      {Object.keys(data.labels).length > 0 && <h3>Labels</h3>}
      <LabelList labels={data.labels} />
      <h3>Payload, with secrets masked</h3>
      <pre tabIndex={0}>{JSON.stringify(data.payload, null, 2)}</pre>
    </div>
  );
}

function journeyOf(message: MessageDetail, places: Places): string {
  const numbers = message.matchedRoutes.map((index) => index + 1);
  const fate = message.status === 'dropped' ? 'Not posted' : `To ${places.nameOf(message)}`;
  if (numbers.length === 0) return `${fate}.`;
  return `${fate}. It matched ${numbers.length === 1 ? 'route' : 'routes'} ${numbers.join(', ')}.`;
}
