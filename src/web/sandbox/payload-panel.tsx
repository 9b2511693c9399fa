import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { reasonOf } from '../ui/reason.js';
import { FilePicker, formOf } from './file-picker.js';
import { samples } from './samples.js';

const pretty = (name: string): string => JSON.stringify(samples(location.origin)[name], null, 2);

/** Posts a payload to a hook, exactly as a sender would. */
export function PayloadPanel({ hookUrl }: { hookUrl: string }): JSX.Element {
  const names = Object.keys(samples(location.origin));
  const [picked, setPicked] = useState(names[0]);
  const [payload, setPayload] = useState(pretty(names[0] ?? ''));
  const [typedUrl, setTypedUrl] = useState<string>();
  const [answer, setAnswer] = useState<{ ok: boolean; text: string }>();
  const [files, setFiles] = useState<File[]>([]);
  const url = typedUrl ?? hookUrl;

  async function post(): Promise<void> {
    setAnswer(undefined);
    // By path, because the page may be open as localhost while the URL says 127.0.0.1.
    const { pathname, search } = new URL(url);
    const body = files.length > 0 ? formOf(payload, files) : payload;
    const response = await fetch(pathname + search, { method: 'POST', body });
    setAnswer({ ok: response.ok, text: `${response.status} ${await response.text()}` });
  }

  function submit(event: Event): void {
    event.preventDefault();
    post().catch((error: unknown) => setAnswer({ ok: false, text: reasonOf(error) }));
  }

  function pick(name: string): void {
    setPicked(name);
    setPayload(pretty(name));
    setAnswer(undefined);
  }

  return (
    <form class="payload" onSubmit={submit} aria-label="Be a sender">
      <h2>Be a sender</h2>
      <p class="subtle">Pick a payload, or paste what your tool sent to its connector.</p>
      <div class="suggestions">
        {names.map((name) => (
          <button
            key={name}
            type="button"
            aria-pressed={name === picked}
            onClick={() => pick(name)}
          >
            {name}
          </button>
        ))}
      </div>
      <textarea
        class="code"
        aria-label="Payload"
        spellcheck={false}
        value={payload}
        onInput={(event) => {
          setPayload(event.currentTarget.value);
          setPicked(undefined);
        }}
      />
      <FilePicker files={files} onChange={setFiles} />
      <label>
        Hook URL
        <input
          class="code"
          type="url"
          required
          value={url}
          onInput={(event) => setTypedUrl(event.currentTarget.value)}
        />
      </label>
      <footer>
        <button class="primary">Post</button>
        <output class={answer?.ok ? 'code good' : 'code offline'}>{answer?.text}</output>
      </footer>
    </form>
  );
}
