import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Select } from '../ui/select.js';
import { Copyable } from './controls.js';
import { snippetsFor } from './snippets.js';

export function SenderSetup({
  url,
  tokenEnv,
}: {
  url: string | undefined;
  tokenEnv?: string | null;
}): JSX.Element {
  const snippets = snippetsFor(url ?? `${location.origin}/hook/YOUR-TOKEN`);
  const [sender, setSender] = useState('curl');
  const { where = '', steps, text = '' } = snippets[sender] ?? {};
  return (
    <>
      {url ? (
        <>
          <p class="note">
            Copy this URL now: it is not stored and cannot be shown again. Anyone who has it can
            post.
          </p>
          <Copyable label="Hook URL" text={url} />
        </>
      ) : (
        <p class="subtle">
          {tokenEnv
            ? `Put the value of ${tokenEnv} in place of YOUR-TOKEN. Hookline’s admin has it.`
            : 'The URL is shown only once. Put your token in place of YOUR-TOKEN, or rotate the URL to get a new one.'}
        </p>
      )}
      <label>
        Sender
        <Select options={Object.keys(snippets)} value={sender} onChange={setSender} />
      </label>
      <p class="subtle">{where}</p>
      {steps && (
        <ol class="steps">
          {steps.map((step) => (
            <li key={step}>{step}</li>
          ))}
        </ol>
      )}
      <Copyable label="Snippet" text={text} />
    </>
  );
}
