import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { api, useTask } from './api.js';
import { AuditPane } from './audit-pane.js';
import { Problem, Tabs, Time, type HookProps } from './controls.js';
import { DeleteDialog, DiscardDialog, RotateDialog, type Revealed } from './dialogs.js';
import { Editable } from './editable.js';
import { FeedPane } from './feed-pane.js';
import { HookHeading } from './hook-heading.js';
import { placeOf, TrafficChart } from './hook-list.js';
import { MessageLog } from './message-log.js';
import { MuteControl } from './mute-control.js';
import { PreviewPane } from './preview.js';
import { useEditing } from './routes/editing.js';
import { RoutesPane } from './routes/routes-pane.js';
import { RulesForm } from './rules-form.js';
import { SenderSetup } from './sender-setup.js';

const PANES = ['Messages', 'Senders', 'Feed', 'Routes', 'Rules', 'Preview', 'Audit'] as const;

interface HookDetailProps extends HookProps {
  /** Known only just after the hook was made or rotated. */
  url: string | undefined;
  onRevealed: (revealed: Revealed) => void;
  onBack: () => void;
}

export function HookDetail({
  hook,
  url,
  onRevealed,
  onChanged,
  onBack,
}: HookDetailProps): JSX.Element {
  const [picked, setPane] = useState<(typeof PANES)[number]>(
    url ? (hook.feed ? 'Feed' : 'Senders') : 'Messages',
  );
  const [dialog, setDialog] = useState<'rotate' | 'discard' | 'delete'>();
  const [tests, setTests] = useState(0);
  const task = useTask();
  // Kept here, so that a look at another pane loses no edit.
  const editing = useEditing(hook.routes);
  const isRemoved = hook.status === 'removed';
  const isDeclared = hook.tokenEnv !== null;
  const pane = isRemoved && picked !== 'Audit' ? 'Messages' : picked;
  const discard = hook.backlog > 0 && <button onClick={() => setDialog('discard')}>Discard</button>;
  const path = `/hooks/${hook.id}`;

  const close = (): void => setDialog(undefined);

  async function test(): Promise<void> {
    await api('POST', `${path}/test`);
    setTests(tests + 1);
    setPane('Messages');
  }

  function onRotated(revealed: Revealed): void {
    close();
    onRevealed(revealed);
    setPane('Senders');
  }

  return (
    <>
      <HookHeading
        hook={hook}
        subtitle={`${placeOf(hook)} · added by ${hook.createdBy}`}
        onBack={onBack}
      >
        <TrafficChart traffic={hook.traffic} />
      </HookHeading>
      {isRemoved ? (
        <div class="actions">{discard}</div>
      ) : (
        <div class="actions">
          <button onClick={task.on(test)}>Send a test</button>
          {!isDeclared && (
            <button
              onClick={task.on(() => api('PATCH', path, { paused: !hook.paused }).then(onChanged))}
            >
              {hook.paused ? 'Resume' : 'Pause'}
            </button>
          )}
          <MuteControl hook={hook} task={task} onChanged={onChanged} />
          {discard}
          {!isDeclared && (
            <>
              <button onClick={() => setDialog('rotate')}>Rotate URL</button>
              <button onClick={() => setDialog('delete')}>Delete</button>
            </>
          )}
        </div>
      )}
      <Problem text={task.problem ?? hook.statusReason ?? undefined} />
      <Problem
        text={
          hook.feedStatus?.error ? `Its feed cannot be read. ${hook.feedStatus.error}` : undefined
        }
      />
      {hook.health.refusal && (
        <Problem
          text={`A post was refused with ${hook.health.refusal.httpStatus}. ${hook.health.refusal.reason}`}
        />
      )}
      {isDeclared && !isRemoved && (
        <p class="note">
          Declared in hookline.yaml, so its settings are read-only here. Its token is in{' '}
          {hook.tokenEnv}.
        </p>
      )}
      {isRemoved && (
        <p class="note">
          Deleted: its URL has stopped working, but what it had accepted is still being posted.{' '}
          {hook.backlog} waiting.
        </p>
      )}
      {hook.paused && !isRemoved && (
        <p class="note">
          Paused: posts are accepted and kept, and go out when you resume. {hook.backlog} waiting.
        </p>
      )}
      {hook.mutedUntil && !isRemoved && (
        <p class="note">
          Muted until <Time iso={hook.mutedUntil} />: posts are logged and not posted.
        </p>
      )}

      <Tabs names={isRemoved ? ['Messages', 'Audit'] : PANES} current={pane} onPick={setPane} />
      <section role="tabpanel" aria-label={pane}>
        {pane === 'Messages' && <MessageLog key={tests} hook={hook} onChanged={onChanged} />}
        {pane === 'Senders' && <SenderSetup url={url} tokenEnv={hook.tokenEnv} />}
        {pane === 'Feed' && <FeedPane hook={hook} onChanged={onChanged} />}
        {pane === 'Routes' && <RoutesPane hook={hook} editing={editing} onChanged={onChanged} />}
        {pane === 'Rules' && (
          <Editable hook={hook}>
            <RulesForm hook={hook} onChanged={onChanged} />
          </Editable>
        )}
        {pane === 'Preview' && <PreviewPane hookId={hook.id} />}
        {pane === 'Audit' && <AuditPane hook={hook} />}
      </section>

      {dialog === 'rotate' && <RotateDialog hook={hook} onRotated={onRotated} onClose={close} />}
      {dialog === 'discard' && <DiscardDialog hook={hook} onChanged={onChanged} onClose={close} />}
      {dialog === 'delete' && <DeleteDialog hook={hook} onChanged={onChanged} onClose={close} />}
    </>
  );
}
