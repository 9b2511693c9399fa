import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { ADAPTIVE_CARD, type Message } from '../../cards/card.js';
import type { RoomMessage } from '../../sandbox/teams/model.js';
import { CardView, type Press } from '../ui/card-view.js';
import { Logo } from '../ui/logo.js';
import { renderMarkdown } from '../ui/markdown.js';
import { Modal } from '../ui/modal.js';
import { reasonOf } from '../ui/reason.js';
import { act } from './server.js';
import { TabFrame } from './tab-frame.js';

const BADGES = { bot: 'App', webhook: 'Outgoing webhook', person: '', system: '' };

interface Dialog {
  title: string;
  card?: { content: unknown };
  url?: string;
}

interface PressOutcome {
  status: number;
  body?: { task?: { value: Dialog }; type?: string; value?: unknown };
}

interface MessageProps {
  message: RoomMessage;
  personId: string;
  mentionsReader: boolean;
}

export function MessageView({ message, personId, mentionsReader }: MessageProps): JSX.Element {
  const { author, content, sentAt, edited } = message;
  const [dialog, setDialog] = useState<Dialog>();
  const [toast, setToast] = useState('');

  useEffect(() => setToast(''), [content]);

  async function press(action: Press): Promise<void> {
    setToast('Sending…');
    const { status, body } = await act<PressOutcome>('press', {
      messageId: message.id,
      personId,
      action,
    });
    setDialog(body?.task?.value);
    if (status !== 200) setToast('Something went wrong. Please try again.');
    else setToast(typeof body?.value === 'string' ? body.value : '');
  }
  const onPress = (action: Press): void =>
    void press(action).catch((error: unknown) => setToast(reasonOf(error)));

  return (
    <article class={`message ${author.kind}`}>
      <span class={`avatar ${author.kind}`}>
        {author.kind === 'bot' ? <Logo /> : author.name[0]}
      </span>
      <header>
        <b>{author.name}</b>
        {BADGES[author.kind] && <span class="kind">{BADGES[author.kind]}</span>}
        <time class="subtle">
          {new Date(sentAt).toLocaleTimeString([], { timeStyle: 'short' })} {edited && '· Edited'}
        </time>
        {mentionsReader && <span class="mentioned">@ Mentions you</span>}
      </header>
      <div class="content">
        <Text content={content} />
        {content.attachments?.map(({ contentType, content: card }, index) =>
          contentType === ADAPTIVE_CARD ? (
            <CardView key={index} card={card} onPress={onPress} />
          ) : (
            <pre key={index}>{JSON.stringify(card, null, 2)}</pre>
          ),
        )}
        {toast && (
          <p class="toast" role="status">
            {toast}
          </p>
        )}
      </div>
      {dialog && (
        <Modal title={dialog.title} onClose={() => setDialog(undefined)}>
          {dialog.url ? (
            <TabFrame src={dialog.url} frameContext="task" room={undefined} personId={personId} />
          ) : (
            <CardView card={dialog.card?.content} />
          )}
        </Modal>
      )}
    </article>
  );
}

function Text({ content: { text, textFormat } }: { content: Message }): JSX.Element | null {
  if (!text) return null;
  if (textFormat !== 'plain')
    return <div class="text" dangerouslySetInnerHTML={{ __html: renderMarkdown(text) }} />;
  const [mention = ''] = /^@\S+/.exec(text) ?? [];
  return (
    <p class="text plain">
      <span class="mention">{mention}</span>
      {text.slice(mention.length)}
    </p>
  );
}
