import { blockElements } from '../../cards/elements.js';
import { frame } from '../../cards/frame.js';
import { literal } from '../../cards/markup/parse.js';
import { summaryOf } from '../../cards/summary.js';
import { TITLE_STYLE } from '../../cards/text.js';
import { isObject, tryParseJson, type JsonObject } from '../../text/json.js';
import { isTooDeep } from '../../text/nesting.js';
import { cloudWatch } from '../alerts/cloudwatch.js';
import { Fields } from '../fields.js';
import { joinPosts, type Format, type Post } from '../post.js';
import { shorten } from '../shorten.js';
import type { Label } from '../traits.js';
import { Paths } from './paths.js';

/** Their own text only points at an address that must not be shown. */
const HANDSHAKES = new Map<unknown, string>([
  ['SubscriptionConfirmation', 'Amazon SNS asked to confirm a subscription to this topic.'],
  ['UnsubscribeConfirmation', 'Amazon SNS ended the subscription to this topic.'],
]);

type ReadMessage = (message: Fields) => Post | undefined;

/** Amazon SNS, over HTTP or as Lambda gets it. `readMessage` reads a message that is JSON. */
export function snsFormat(readMessage: ReadMessage): Format {
  return {
    name: 'an Amazon SNS notification',
    matches: ({ raw }) => notificationsIn(raw).length > 0,
    read(fields) {
      // The rest is its signature, and addresses with which anyone could unsubscribe.
      fields.rest();
      const posts = notificationsIn(fields.raw).map((one) => postOf(one, readMessage));
      const condense = (): unknown => ({
        Records: posts.map((post) => ({ Sns: post.condense?.() })),
      });
      const joined = joinPosts(posts);
      return joined && fields.raw.Records ? { ...joined, condense } : joined;
    },
  };
}

function notificationsIn(raw: JsonObject): Paths[] {
  const payload = new Paths(raw);
  const all = raw.Records ? payload.list('Records').map((record) => record.at('Sns')) : [payload];
  return all.every(isNotification) ? all : [];
}

function isNotification(one: Paths): boolean {
  const type = one.text('Type');
  return (
    one.has('TopicArn') && (type === 'Notification' || HANDSHAKES.has(type) || one.has('MessageId'))
  );
}

function postOf(notification: Paths, readMessage: ReadMessage): Post {
  const [id, subject] = [notification.text('MessageId'), notification.text('Subject')];
  const topic = notification.text('TopicArn')?.split(':').at(-1);
  const text = HANDSHAKES.get(notification.text('Type')) ?? notification.text('Message') ?? '';
  const json = tryParseJson(text) ?? notification.value('Message');
  const isReadable = isObject(json) && !isTooDeep(json) && notificationsIn(json).length === 0;
  const inner = isReadable ? readMessage(new Fields(json)) : undefined;
  // An alarm's subject only repeats its name and state.
  const isAlarm = isReadable && cloudWatch.matches(new Fields(json));
  const post = inner
    ? withSubject(inner, isAlarm ? undefined : subject)
    : textPost(subject, text, topic);
  return {
    ...post,
    deliveryId: id ? `sns ${id}` : post.deliveryId,
    condense: () => ({
      ...(shorten(notification.raw) as JsonObject),
      ...(inner && { Message: JSON.stringify(inner.condense?.() ?? shorten(json)) }),
    }),
    traits() {
      const traits = post.traits?.();
      const labels: Label[] = [
        ['topic', topic],
        ['subject', subject],
        ...attributesOf(notification),
      ];
      const format = !traits || traits.format === 'json' ? 'sns' : traits.format;
      return { title: subject, ...traits, format, own: [...(traits?.own ?? []), ...labels] };
    },
  };
}

function attributesOf(notification: Paths): Label[] {
  const attributes = notification.value('MessageAttributes');
  return Object.entries(isObject(attributes) ? attributes : {})
    .slice(0, 10)
    .map(([name, attribute]) => [name, new Paths(attribute).text('Value')]);
}

/** The subject goes above whatever the message's own format draws. */
function withSubject(post: Post, subject: string | undefined): Post {
  if (!subject) return post;
  return {
    ...post,
    summary: post.key ? post.summary : summaryOf(subject),
    draw: (canvas) =>
      post.draw(canvas).map((card, index) => {
        if (index > 0) return card;
        const heading = blockElements(literal(subject), { weight: 'Bolder' });
        const body = card.body ?? [];
        // After the byline, or the band that holds it.
        const at = canvas.sender ? 1 : 0;
        return { ...card, body: [...body.slice(0, at), ...heading, ...body.slice(at)] };
      }),
  };
}

function textPost(subject: string | undefined, text: string, topic = ''): Post {
  return {
    summary: summaryOf(subject ?? text) || 'New message',
    draw: ({ sender, icon }) => [
      frame({
        sender,
        icon,
        heading: blockElements(literal(subject ?? ''), TITLE_STYLE),
        body: [
          ...blockElements(literal(text)),
          ...blockElements(literal(`Amazon SNS · ${topic}`), { size: 'Small', isSubtle: true }),
        ],
      }),
    ],
  };
}
