import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import type { Room, Snapshot } from '../../sandbox/teams/model.js';

interface SidebarProps {
  workspace: Snapshot;
  current: Room;
  onPick: (roomId: string) => void;
}

export function Sidebar({
  workspace: { rooms, messages },
  current,
  onPick,
}: SidebarProps): JSX.Element {
  const countIn = (room: Room): number =>
    messages.filter(({ roomId }) => roomId === room.id).length;
  const read = useRef(new Map(rooms.map((room) => [room.id, countIn(room)]))).current;
  read.set(current.id, countIn(current));

  const groups = [...new Set(rooms.map(groupOf))];
  return (
    <nav aria-label="Channels and chats">
      {groups.map((group) => (
        <section key={group}>
          <h2>{group}</h2>
          {rooms
            .filter((room) => groupOf(room) === group)
            .map((room) => {
              const unread = countIn(room) - (read.get(room.id) ?? 0);
              return (
                <button
                  key={room.id}
                  class="quiet"
                  aria-current={room.id === current.id}
                  onClick={() => onPick(room.id)}
                >
                  {labelOf(room)}
                  {unread > 0 && <span class="badge">{unread}</span>}
                </button>
              );
            })}
        </section>
      ))}
    </nav>
  );
}

/** The page shows everyone's chats with the bot, so each says whose it is. */
function labelOf({ name, type, members, restricted }: Room): string {
  const note = type === 'personal' ? members[0]?.name : restricted?.type;
  return note ? `${name} (${note})` : name;
}

function groupOf(room: Room): string {
  return room.team?.name ?? 'Chats';
}
