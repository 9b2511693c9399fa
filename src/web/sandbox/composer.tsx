import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Room, Snapshot } from '../../sandbox/teams/model.js';
import { reasonOf } from '../ui/reason.js';
import { Select } from '../ui/select.js';
import { act } from './server.js';

const SUGGESTIONS = [
  'help',
  'hook add Jenkins',
  'hook list',
  'manage',
  `feed add ${location.origin}/sandbox/feed.xml`,
];

interface ComposerProps {
  names: Snapshot['names'];
  room: Room;
  personId: string;
  rootId: string | undefined;
}

export function Composer({ names, room, personId, rootId }: ComposerProps): JSX.Element {
  const [text, setText] = useState('');
  const [to, setTo] = useState('bot');
  const [problem, setProblem] = useState('');
  const addressees = { bot: `@${names.bot}`, ...(room.team && { webhook: `@${names.webhook}` }) };

  function say(typed: string): void {
    // A mention that is typed wins over the one that is picked.
    const [mention = '', name = ''] = /^@(\S+)\s*/.exec(typed) ?? [];
    const named = Object.entries(names).find(
      ([, known]) => known.toLowerCase() === name.toLowerCase(),
    )?.[0];
    const speech = {
      roomId: room.id,
      rootId,
      personId,
      text: named ? typed.slice(mention.length) : typed,
    };
    setText('');
    setProblem('');
    act('say', { ...speech, to: room.team ? (named ?? to) : 'bot' }).catch((error: unknown) => {
      setText(typed);
      setProblem(reasonOf(error));
    });
  }

  function submit(event: Event): void {
    event.preventDefault();
    if (text.trim()) say(text.trim());
  }

  return (
    <form class="composer" onSubmit={submit}>
      {!rootId && (
        <div class="suggestions">
          {SUGGESTIONS.map((command) => (
            <button key={command} type="button" onClick={() => say(command)}>
              {command}
            </button>
          ))}
        </div>
      )}
      <div class="box">
        {room.type !== 'personal' && (
          <Select label="Mention" options={addressees} value={to} onChange={setTo} />
        )}
        <textarea
          rows={Math.min(6, text.split('\n').length)}
          aria-label={rootId ? 'Reply' : 'Message'}
          placeholder={
            to === 'bot' ? 'Type a command for the bot' : 'Type a command for the outgoing webhook'
          }
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
          onKeyDown={(event) => {
            if (event.key === 'Enter' && !event.shiftKey && !event.isComposing) submit(event);
          }}
        />
        <button class="primary">Send</button>
      </div>
      {problem && (
        <p class="attention" role="alert">
          {problem}
        </p>
      )}
    </form>
  );
}
