import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { Preview } from '../../rendering/renderer.js';
import { CardView } from '../ui/card-view.js';
import { api, useTask } from './api.js';
import { fieldOf, Problem } from './controls.js';

export function Drawn({ cards, warnings }: Preview): JSX.Element {
  return (
    <>
      {cards.map((card, index) => (
        <CardView key={index} card={card} />
      ))}
      {warnings.length > 0 && (
        <ul class="note" aria-label="Warnings">
          {warnings.map((warning) => (
            <li key={warning}>{warning}</li>
          ))}
        </ul>
      )}
    </>
  );
}

export function PreviewPane({ hookId }: { hookId: string }): JSX.Element {
  const form = useRef<HTMLFormElement>(null);
  const [preview, setPreview] = useState<Preview>();
  const task = useTask();

  async function draw(): Promise<void> {
    setPreview(undefined);
    setPreview(
      await api<Preview>('POST', `/hooks/${hookId}/preview`, fieldOf(form.current, 'payload')),
    );
  }

  return (
    <>
      <form ref={form} onSubmit={task.on(draw)}>
        <label>
          Paste a payload to see its card. Nothing is posted.
          <textarea
            class="code"
            name="payload"
            rows={8}
            required
            spellcheck={false}
            placeholder='{"title": "Backup", "text": "Finished"}'
          />
        </label>
        <div class="actions">
          <button class="primary">Draw it</button>
        </div>
      </form>
      <Problem text={task.problem} />
      {preview && <Drawn {...preview} />}
    </>
  );
}
