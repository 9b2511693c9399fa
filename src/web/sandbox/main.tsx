import { render, type JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Room, Snapshot } from '../../sandbox/teams/model.js';
import { Logo } from '../ui/logo.js';
import { Select } from '../ui/select.js';
import { Feed } from './feed.js';
import { PayloadPanel } from './payload-panel.js';
import { useWorkspace } from './server.js';
import { Sidebar } from './sidebar.js';
import { TabFrame } from './tab-frame.js';

const VIEWS = ['Posts', 'Hooks'];
const THEMES = { default: 'Light', dark: 'Dark', contrast: 'High contrast' };

function Sandbox({ workspace, live }: { workspace: Snapshot; live: boolean }): JSX.Element {
  const [roomId, setRoomId] = useState<string>();
  const [view, setView] = useState('Posts');
  const [personId, setPersonId] = useState<string>();
  const [theme, setTheme] = useState(
    matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'default',
  );
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);

  const room = (workspace.rooms.find(({ id }) => id === roomId) ?? workspace.rooms[0]) as Room;
  const person = room.members.find(({ id }) => id === personId) ?? room.members[0];
  const people = Object.fromEntries(room.members.map(({ id, name }) => [id, `As ${name}`]));
  return (
    <div class="shell">
      <header class="top">
        <span class="avatar bot">
          <Logo />
        </span>
        <strong>Hookline sandbox</strong>
        <span class={live ? 'subtle tagline' : 'attention'} role="status">
          {live ? 'A stand-in for Teams on this machine' : 'Hookline has stopped. Reconnecting…'}
        </span>
        <Select label="Act as" options={people} value={person?.id} onChange={setPersonId} />
        <Select label="Theme" options={THEMES} value={theme} onChange={setTheme} />
      </header>
      <Sidebar workspace={workspace} current={room} onPick={setRoomId} />
      <main>
        <header class="room">
          <h1>{room.name}</h1>
          {VIEWS.map((name) => (
            <button
              key={name}
              class="quiet"
              aria-pressed={name === view}
              onClick={() => setView(name)}
            >
              {name}
            </button>
          ))}
        </header>
        {view === 'Posts' ? (
          <Feed key={room.id} workspace={workspace} room={room} personId={person?.id ?? ''} />
        ) : (
          <TabFrame
            key={`${room.id} ${person?.id ?? ''}`}
            src="/tab"
            frameContext="content"
            room={room}
            personId={person?.id ?? ''}
          />
        )}
      </main>
      <PayloadPanel hookUrl={workspace.hookUrl} />
    </div>
  );
}

function Page(): JSX.Element | null {
  const { workspace, live } = useWorkspace();
  return workspace ? <Sandbox workspace={workspace} live={live} /> : null;
}

render(<Page />, document.body);
