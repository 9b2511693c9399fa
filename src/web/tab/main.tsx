import { render, type JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ListedHook, Page } from '../../http/api/views.js';
import { reasonOf } from '../ui/reason.js';
import { useApi } from './api.js';
import { Empty, Problem } from './controls.js';
import { NewHookDialog, type Revealed } from './dialogs.js';
import { HookDetail } from './hook-detail.js';
import { HookList } from './hook-list.js';
import { LostHook } from './lost-hook.js';
import { StatusBanner } from './status-banner.js';
import { joinTeams, type Surroundings } from './teams-host.js';

function Hooks({ teamId, channelId }: Surroundings): JSX.Element {
  const scope = teamId
    ? `?${new URLSearchParams({ teamId, openIn: channelId ?? teamId }).toString()}`
    : '';
  const { data, problem, reload } = useApi<Page<ListedHook>>(`/hooks${scope}`, {
    live: Boolean(teamId ?? channelId),
  });
  const [openId, setOpenId] = useState<string>();
  const [isAdding, setAdding] = useState(false);
  const [revealed, setRevealed] = useState<Revealed>();
  const open = data?.items.find(({ id }) => id === openId);

  function onAdded(hook: Revealed): void {
    setAdding(false);
    setRevealed(hook);
    setOpenId(hook.id);
    reload();
  }

  function onBack(): void {
    setOpenId(undefined);
    setRevealed(undefined);
  }

  const add = (
    <button class="primary" onClick={() => setAdding(true)}>
      New hook
    </button>
  );
  return (
    <main>
      {!open && <StatusBanner />}
      <Problem text={problem} onRetry={reload} />
      {!data && !problem && (
        <p class="subtle" role="status">
          Loading…
        </p>
      )}
      {open && 'removeOnly' in open && <LostHook hook={open} onChanged={reload} onBack={onBack} />}
      {open && !('removeOnly' in open) && (
        <HookDetail
          key={open.id}
          hook={open}
          url={revealed?.id === open.id ? revealed.url : undefined}
          onRevealed={setRevealed}
          onChanged={reload}
          onBack={onBack}
        />
      )}
      {data &&
        !open &&
        (data.items.length === 0 ? (
          <Empty title="No hooks yet">
            <p class="subtle">
              A hook is a URL that posts here. It takes what your tools sent to Office 365
              Connectors.
            </p>
            {add}
          </Empty>
        ) : (
          <>
            <header class="bar">
              <h1>Hooks</h1>
              {add}
            </header>
            <HookList hooks={data.items} onOpen={setOpenId} />
          </>
        ))}
      {isAdding && (
        <NewHookDialog
          scope={scope}
          channelId={channelId}
          onAdded={onAdded}
          onClose={() => setAdding(false)}
        />
      )}
    </main>
  );
}

function Notice({ title, text }: { title: string; text: string }): JSX.Element {
  return (
    <main>
      <Empty title={title}>
        <p class="subtle">{text}</p>
      </Empty>
    </main>
  );
}

const SETUP =
  'Save to add a tab where the members here manage their hooks and see what became of each message.';

render(
  await joinTeams().then(
    (surroundings) =>
      surroundings.isSetup ? <Notice title="Hookline" text={SETUP} /> : <Hooks {...surroundings} />,
    (error: unknown) => <Notice title="Hookline" text={reasonOf(error)} />,
  ),
  document.body,
);
