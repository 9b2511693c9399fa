import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Modal } from '../ui/modal.js';
import { api, type Task } from './api.js';
import { Problem, type HookProps } from './controls.js';

const DURATIONS = ['30 minutes', '2 hours', '8 hours', '1 day', '1 week'];

export function MuteControl({ hook, task, onChanged }: HookProps & { task: Task }): JSX.Element {
  const [isChoosing, setChoosing] = useState(false);
  const path = `/hooks/${hook.id}/mute`;
  if (hook.mutedUntil)
    return <button onClick={task.on(() => api('DELETE', path).then(onChanged))}>Unmute</button>;
  const mute = async (duration: string): Promise<void> => {
    await api('POST', path, { duration });
    setChoosing(false);
    onChanged();
  };
  return (
    <>
      <button onClick={() => setChoosing(true)}>Mute</button>
      {isChoosing && (
        <Modal title={`Mute “${hook.name}”`} onClose={() => setChoosing(false)}>
          <form>
            <p>Its posts are logged and not posted. One card sums them up at the end.</p>
            <div class="actions">
              {DURATIONS.map((duration) => (
                <button key={duration} onClick={task.on(() => mute(duration))}>
                  {duration}
                </button>
              ))}
            </div>
            <Problem text={task.problem} />
          </form>
        </Modal>
      )}
    </>
  );
}
