import type { ComponentChildren, JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { ChannelView, HookView, ListedHook, Page } from '../../http/api/views.js';
import { Modal } from '../ui/modal.js';
import { api, useApi, useTask } from './api.js';
import { fieldOf, Problem } from './controls.js';
import { placeOf } from './hook-list.js';

export interface Revealed {
  id: string;
  url: string;
}

interface Closable {
  onClose: () => void;
}

interface FormDialogProps extends Closable {
  title: string;
  verb: string;
  onSubmit: (field: (name: string) => string) => Promise<unknown>;
  children: ComponentChildren;
}

function FormDialog({ title, verb, onSubmit, onClose, children }: FormDialogProps): JSX.Element {
  const form = useRef<HTMLFormElement>(null);
  const task = useTask();
  return (
    <Modal title={title} onClose={onClose}>
      <form ref={form} onSubmit={task.on(() => onSubmit((name) => fieldOf(form.current, name)))}>
        {children}
        <Problem text={task.problem} />
        <div class="actions">
          <button class="primary" aria-busy={task.busy}>
            {verb}
          </button>
        </div>
      </form>
    </Modal>
  );
}

interface NewHookProps extends Closable {
  scope: string;
  channelId: string | undefined;
  onAdded: (hook: Revealed) => void;
}

export function NewHookDialog({ scope, channelId, onAdded, onClose }: NewHookProps): JSX.Element {
  const { data, problem, reload } = useApi<Page<ChannelView>>(`/channels${scope}`);
  const channels = data?.items.filter(({ goneReason }) => !goneReason);
  const create = (field: (name: string) => string): Promise<void> =>
    api<Revealed>('POST', '/hooks', {
      name: field('name'),
      channelId: field('channel'),
      feed: field('feed') ? { url: field('feed') } : undefined,
    }).then(onAdded);
  return (
    <FormDialog title="New hook" verb="Create" onSubmit={create} onClose={onClose}>
      <label>
        Name
        <input
          name="name"
          required
          maxLength={64}
          autofocus
          placeholder="Shown on its cards, such as Jenkins"
        />
      </label>
      <label>
        Posts to
        <select name="channel" required>
          {channels?.map(({ id, name, teamName }) => (
            <option key={id} value={id} selected={id === channelId}>
              {placeOf({ teamName, channelName: name })}
            </option>
          ))}
        </select>
      </label>
      <label>
        Feed to follow (optional)
        <input type="url" name="feed" placeholder="https://example.com/rss" />
      </label>
      {channels?.length === 0 && (
        <p class="note">Mention Hookline once in a team or chat, and it will be listed here.</p>
      )}
      <Problem text={problem} onRetry={reload} />
    </FormDialog>
  );
}

export function RotateDialog({
  hook,
  onRotated,
  onClose,
}: Closable & { hook: HookView; onRotated: (revealed: Revealed) => void }): JSX.Element {
  const rotate = (field: (name: string) => string): Promise<void> =>
    api<Revealed>('POST', `/hooks/${hook.id}/rotate`, {
      keepOldForHours: Number(field('hours')),
    }).then(onRotated);
  return (
    <FormDialog
      title={`A new URL for ${hook.name}`}
      verb="Rotate"
      onSubmit={rotate}
      onClose={onClose}
    >
      <label>
        The old URL stops
        <select name="hours">
          <option value="0">Now (if it has leaked)</option>
          <option value="1">In an hour</option>
          <option value="24">In a day</option>
          <option value="168">In a week</option>
        </select>
      </label>
    </FormDialog>
  );
}

interface BacklogProps extends Closable {
  hook: ListedHook;
  onChanged: () => void;
}

export function DiscardDialog({ hook, onChanged, onClose }: BacklogProps): JSX.Element {
  return (
    <FormDialog
      title={`Discard what waits in ${hook.name}?`}
      verb="Discard them"
      onSubmit={() => api('POST', `/hooks/${hook.id}/discard`).then(onChanged).then(onClose)}
      onClose={onClose}
    >
      <p>
        {backlogOf(hook)} will not be posted.{' '}
        {hook.status === 'removed'
          ? 'The hook is deleted, so this cannot be undone.'
          : 'Its log keeps what is discarded, and you can replay it from there.'}
      </p>
    </FormDialog>
  );
}

export function DeleteDialog({ hook, onChanged, onClose }: BacklogProps): JSX.Element {
  const remove = (field: (name: string) => string): Promise<void> =>
    api('DELETE', `/hooks/${hook.id}${field('discard') ? '?discard=true' : ''}`)
      .then(onChanged)
      .then(onClose);
  return (
    <FormDialog
      title={`Delete ${hook.name}?`}
      verb="Delete the hook"
      onSubmit={remove}
      onClose={onClose}
    >
      <p>
        Its URL and the buttons on its cards stop working. Once nothing waits, its log can no longer
        be opened.
      </p>
      {hook.backlog > 0 && hook.paused && <p>{backlogOf(hook)} will not be posted.</p>}
      {hook.backlog > 0 && !hook.paused && (
        <>
          <p>{backlogOf(hook)} will still be posted, unless you discard now or later.</p>
          <label class="check">
            <input type="checkbox" name="discard" />
            Discard what waits
          </label>
        </>
      )}
    </FormDialog>
  );
}

function backlogOf({ backlog }: ListedHook): string {
  return backlog === 1 ? '1 waiting message' : `${backlog.toLocaleString()} waiting messages`;
}
