import { useEffect, useState } from 'preact/hooks';
import type { Room, RoomMessage, Snapshot } from '../../sandbox/teams/model.js';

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
    events.addEventListener('room', ({ data }: MessageEvent<string>) => {
      const room = JSON.parse(data) as Room;
      setWorkspace((known) => known && { ...known, rooms: withItem(known.rooms, room) });
    });
    events.addEventListener('message', ({ data }: MessageEvent<string>) => {
      const message = JSON.parse(data) as RoomMessage;
      setWorkspace((known) => known && { ...known, messages: withItem(known.messages, message) });
    });
    events.addEventListener('error', () => setLive(false));
    return () => events.close();
  }, []);
  return { workspace, live };
}

function withItem<Item extends { id: string }>(items: Item[], item: Item): Item[] {
  const index = items.findIndex(({ id }) => id === item.id);
  return index === -1 ? [...items, item] : items.with(index, item);
}

export async function act<Result>(path: string, body: object): Promise<Result> {
  const response = await fetch(`/sandbox/${path}`, { method: 'POST', body: JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as Result;
}
