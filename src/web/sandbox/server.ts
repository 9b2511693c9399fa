import { useEffect, useState } from 'preact/hooks';
import type { RoomMessage, Snapshot } from '../../sandbox/teams/model.js';

/** The local Teams' rooms and messages, kept up to date. */
export function useWorkspace(): { workspace: Snapshot | undefined; live: boolean } {
  const [workspace, setWorkspace] = useState<Snapshot>();
  const [live, setLive] = useState(true);
  useEffect(() => {
    const events = new EventSource('/sandbox/events');
    events.addEventListener('snapshot', ({ data }: MessageEvent<string>) => {
      setWorkspace(JSON.parse(data) as Snapshot);
      setLive(true);
    });
    events.addEventListener('message', ({ data }: MessageEvent<string>) => {
      const message = JSON.parse(data) as RoomMessage;
      setWorkspace(
        (known) => known && { ...known, messages: withMessage(known.messages, message) },
      );
    });
    events.addEventListener('error', () => setLive(false));
    return () => events.close();
  }, []);
  return { workspace, live };
}

function withMessage(messages: RoomMessage[], message: RoomMessage): RoomMessage[] {
  const index = messages.findIndex(({ id }) => id === message.id);
  return index === -1 ? [...messages, message] : messages.with(index, message);
}

export async function act<Result>(path: string, body: object): Promise<Result> {
  const response = await fetch(`/sandbox/${path}`, { method: 'POST', body: JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as Result;
}
