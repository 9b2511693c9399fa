import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Room } from '../../sandbox/teams/model.js';
import { act } from './server.js';

interface TabFrameProps {
  src: string;
  /** As teams-js names it: a tab or a dialog. */
  frameContext: 'content' | 'task';
  room: Room | undefined;
  personId: string;
}

interface Call {
  id?: number;
  uuidAsString?: string;
  func?: string;
}

const currentTheme = (): string | undefined => document.documentElement.dataset.theme;

/** Shows a page as Teams would, answering the messages that teams-js sends to its host. */
export function TabFrame({ src, frameContext, room, personId }: TabFrameProps): JSX.Element {
  const frame = useRef<HTMLIFrameElement>(null);

  async function answer(func: string | undefined): Promise<unknown[] | undefined> {
    switch (func) {
      case 'initialize':
        return [
          frameContext,
          'web',
          JSON.stringify({ apiVersion: 4, supports: { pages: {} } }),
          '2.0.0',
        ];
      case 'getContext': {
        const where = room?.team
          ? { teamId: room.team.id, channelId: room.id }
          : { chatId: room?.type === 'groupChat' ? room.id : undefined };
        return [
          { ...where, frameContext, theme: currentTheme(), locale: 'en-us', entityId: 'hooks' },
        ];
      }
      case 'authentication.getAuthToken':
        return [true, (await act<{ token: string }>('sign-in', { personId })).token];
      default:
        return undefined;
    }
  }

  useLayoutEffect(() => {
    const tell = (message: object): void =>
      frame.current?.contentWindow?.postMessage(message, location.origin);
    const onMessage = ({ source, data: { id, uuidAsString, func } }: MessageEvent<Call>): void => {
      if (source === frame.current?.contentWindow)
        void answer(func).then((args) => args && tell({ id, uuidAsString, args }));
    };
    const themes = new MutationObserver(() =>
      tell({ func: 'themeChange', args: [currentTheme()] }),
    );
    themes.observe(document.documentElement, { attributeFilter: ['data-theme'] });
    addEventListener('message', onMessage);
    return () => {
      themes.disconnect();
      removeEventListener('message', onMessage);
    };
  }, []);

  // By path, because the page may be open as localhost while the URL says 127.0.0.1.
  const { pathname, hash } = new URL(src, location.origin);
  return (
    <iframe ref={frame} class="tab" title="Hooks" src={pathname + hash} allow="clipboard-write" />
  );
}
