import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { LostHookView } from '../../http/api/views.js';
import { Problem } from './controls.js';
import { DeleteDialog, DiscardDialog } from './dialogs.js';
import { HookHeading } from './hook-heading.js';
import { lostPlaceOf } from './hook-list.js';

interface LostHookProps {
  hook: LostHookView;
  onChanged: () => void;
  onBack: () => void;
}

/** A hook whose channel is lost, as its team sees it. */
export function LostHook({ hook, onChanged, onBack }: LostHookProps): JSX.Element {
  const [isAsking, setAsking] = useState(false);
  const isRemoved = hook.status === 'removed';
  const Dialog = isRemoved ? DiscardDialog : DeleteDialog;
  return (
    <>
      <HookHeading hook={hook} subtitle={lostPlaceOf(hook)} onBack={onBack} />
      <div class="actions">
        <button onClick={() => setAsking(true)}>{isRemoved ? 'Discard' : 'Delete'}</button>
      </div>
      <Problem text={hook.statusReason ?? undefined} />
      <p class="note">
        Its rules and messages belong to the members of its channel, so the team can only delete it.
        If the channel still exists, add Hookline to it and mention it there.
      </p>
      {isAsking && <Dialog hook={hook} onChanged={onChanged} onClose={() => setAsking(false)} />}
    </>
  );
}
