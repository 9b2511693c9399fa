import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Room, RoomMessage, Snapshot } from '../../sandbox/teams/model.js';
import { Composer } from './composer.js';
import { mentions } from './mentions.js';
import { MessageView } from './message.js';

interface FeedProps {
  workspace: Snapshot;
  room: Room;
  personId: string;
}

/** A room's threads, the latest to get a message last, as Teams orders them. */
export function Feed({ workspace, room, personId }: FeedProps): JSX.Element {
  const [replyingTo, setReplyingTo] = useState<string>();
  const messages = workspace.messages.filter(
    ({ roomId, deleted }) => roomId === room.id && !deleted,
  );
  const reader = room.members.find(({ id }) => id === personId);
  const scroller = useRef<HTMLDivElement>(null);
  const toEnd = (): void => scroller.current?.scrollTo(0, scroller.current.scrollHeight);
  useLayoutEffect(toEnd, [messages.length]);

  const composer = (rootId?: string): JSX.Element => (
    <Composer names={workspace.names} room={room} personId={personId} rootId={rootId} />
  );
  return (
    <>
      {/* A picture takes its room only once it has loaded. */}
      <div class="feed" ref={scroller} onLoadCapture={toEnd} role="log" aria-label="Messages">
        {messages.length === 0 && (
          <p class="empty subtle">
            Nothing here yet. Say <b>hook add</b> and a name to get a URL that posts here.
          </p>
        )}
        {[...threadsOf(messages)].map(([rootId, thread]) => (
          <section class="thread" key={rootId}>
            {thread.map((message) => (
              <MessageView
                key={message.id}
                message={message}
                personId={personId}
                mentionsReader={reader !== undefined && mentions(message, reader)}
              />
            ))}
            {room.team &&
              (replyingTo === rootId ? (
                composer(rootId)
              ) : (
                <button class="quiet reply" onClick={() => setReplyingTo(rootId)}>
                  Reply
                </button>
              ))}
          </section>
        ))}
      </div>
      {composer()}
    </>
  );
}

function threadsOf(messages: RoomMessage[]): Map<string, RoomMessage[]> {
  const threads = new Map<string, RoomMessage[]>();
  for (const message of messages) {
    const thread = threads.get(message.rootId) ?? [];
    threads.delete(message.rootId);
    threads.set(message.rootId, [...thread, message]);
  }
  return threads;
}
