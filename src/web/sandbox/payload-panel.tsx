import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { reasonOf } from '../ui/reason.js';
import { Select } from '../ui/select.js';
import { FilePicker, formOf } from './file-picker.js';
import { samples } from './samples.js';
import { serviceSamples, type Sample } from './service-samples.js';

const FIRST_GROUP = 'Cards and alerts';

function groups(): Record<string, Record<string, Sample>> {
  const plain = Object.entries(samples(location.origin)).map(
    ([name, payload]) => [name, { payload }] as const,
  );
  return { [FIRST_GROUP]: Object.fromEntries(plain), ...serviceSamples() };
}

const namesIn = (group: string): string[] => Object.keys(groups()[group] ?? {});
const pretty = (sample?: Sample): string => JSON.stringify(sample?.payload, null, 2);

function linesOf(headers: Sample['headers'] = {}): string {
  return Object.entries(headers)
    .map((pair) => pair.join(': '))
    .join('\n');
}

function headersIn(lines: string): [string, string][] {
  return lines
    .split('\n')
    .filter((line) => line.trim())
    .map((line) => {
      const [name = '', ...value] = line.split(':');
      return [name.trim(), value.join(':')];
    });
}

/** Posts a payload to a hook, exactly as a sender would. */
export function PayloadPanel({ hookUrl }: { hookUrl: string }): JSX.Element {
  const [group, setGroup] = useState(FIRST_GROUP);
  const names = namesIn(group);
  const [picked, setPicked] = useState(names[0]);
  const [payload, setPayload] = useState(pretty(groups()[group]?.[names[0] ?? '']));
  const [headers, setHeaders] = useState('');
  const [typedUrl, setTypedUrl] = useState<string>();
  const [answer, setAnswer] = useState<{ ok: boolean; text: string }>();
  const [files, setFiles] = useState<File[]>([]);
  const url = typedUrl ?? hookUrl;

  async function post(): Promise<void> {
    setAnswer(undefined);
    // By path, because the page may be open as localhost while the URL says 127.0.0.1.
    const { pathname, search } = new URL(url);
    const body = files.length > 0 ? formOf(payload, files) : payload;
    const response = await fetch(pathname + search, {
      method: 'POST',
      headers: headersIn(headers),
      body,
    });
    setAnswer({ ok: response.ok, text: `${response.status} ${await response.text()}` });
  }

  function submit(event: Event): void {
    event.preventDefault();
    post().catch((error: unknown) => setAnswer({ ok: false, text: reasonOf(error) }));
  }

  function pick(name: string | undefined, from = group): void {
    const sample = groups()[from]?.[name ?? ''];
    setGroup(from);
    setPicked(name);
    setPayload(pretty(sample));
    setHeaders(linesOf(sample?.headers));
    setAnswer(undefined);
  }

  return (
    <form class="payload" onSubmit={submit} aria-label="Be a sender">
      <h2>Be a sender</h2>
      <p class="subtle">Pick a payload, or paste what your tool sent to its connector.</p>
      <Select
        label="Samples"
        options={Object.keys(groups())}
        value={group}
        onChange={(next) => pick(namesIn(next)[0], next)}
      />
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
      {group !== FIRST_GROUP && (
        <textarea
          class="code headers"
          aria-label="Headers"
          placeholder="Header: value"
          spellcheck={false}
          wrap="off"
          rows={Math.min(headers.split('\n').length, 5)}
          value={headers}
          onInput={(event) => setHeaders(event.currentTarget.value)}
        />
      )}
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
        <output class={answer?.ok ? 'code good' : 'code attention'}>{answer?.text}</output>
      </footer>
    </form>
  );
}
