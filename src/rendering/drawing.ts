import { withAlertControls, type AlertControls } from '../cards/alert-controls.js';
import { withAnswerLines } from '../cards/answer-lines.js';
import type { Card } from '../cards/card.js';
import { fitCards, MAX_PARTS } from '../cards/fit.js';
import { httpPostButton } from '../cards/http-post-button.js';
import { withMentionLine } from '../cards/mention-line.js';
import type { Mentioned } from '../cards/mentions.js';
import type { SizeLimit } from '../cards/size.js';
import { withAnswerButtons } from '../formats/adaptive/answer-buttons.js';
import type { Canvas, Post } from '../formats/post.js';
import { ANSWER_FIELD, type ShownAnswers } from '../model/answer.js';
import type { AnswerButton, Callback } from '../model/button.js';
import { MEGABYTE } from '../runtime/limits.js';
import { sha256 } from '../runtime/secrets.js';
import { isObject } from '../text/json.js';

/** Every button keeps a copy of its form, so a payload could ask for far more than its own size. */
const MAX_CALLBACK_BYTES = 4 * MEGABYTE;
const MAX_WARNINGS = 200;
const BUTTON_ID = /(?<="hookline(?:Answer)?":")\w+/g;

export interface DrawOptions {
  /** The hook's name. */
  sender: string | undefined;
  icon?: string;
  /** What the ids of buttons are made from. Absent where no bot would hear the click. */
  buttonSeed: string | undefined;
}

/** What Hookline puts on a post's first card, beside what its sender said. */
export interface Additions {
  mentions?: Mentioned[];
  controls?: AlertControls;
  /** These go at the end of the card that has the buttons. */
  answers?: ShownAnswers;
}

export interface RenderedCards {
  cards: Card[];
  /** By the id on each button. */
  callbacks: Map<string, Callback | AnswerButton>;
  warnings: string[];
}

export function drawPost(
  post: Post,
  { sender, icon, buttonSeed, answers }: DrawOptions & Additions,
  maxBytes: number,
): RenderedCards {
  const callbacks = new Map<string, Callback | AnswerButton>();
  const warnings = new Set<string>();
  const keep = (callback: Callback | AnswerButton): string => {
    const id = Buffer.from(sha256(`${buttonSeed} ${callbacks.size}`), 'base64url').toString(
      'hex',
      0,
      16,
    );
    callbacks.set(id, callback);
    return id;
  };
  const wire: Canvas['wire'] = (callback) =>
    httpPostButton(callback.title, keep(callback), callback.inputs.length > 0);
  const drawn = post.draw({
    sender,
    icon,
    maxBytes,
    isClosed: answers?.isClosed,
    warn: (warning) => warnings.size < MAX_WARNINGS && warnings.add(warning),
    wire: buttonSeed === undefined ? undefined : wire,
  });
  const cards =
    buttonSeed === undefined
      ? drawn
      : withAnswerButtons(drawn, {
          keep,
          isWired: ({ data }) => isObject(data) && callbacks.has(data.hookline as string),
          closes: post.format === 'question',
        });
  return { cards, callbacks, warnings: [...warnings] };
}

/** As many cards as the limit makes of a post, with the callbacks of only the buttons on them. */
export function drawFitted(
  post: Post,
  options: DrawOptions & Additions,
  limit: SizeLimit,
): RenderedCards {
  const drawn = drawPost(post, options, MAX_PARTS * limit.bytes);
  const { controls, mentions = [] } = options;
  const whole = withAnswers(drawn.cards, options.answers).map((card, index) =>
    index === 0 ? withMentionLine(withAlertControls(card, controls), mentions) : card,
  );
  const cards = fitCards(whole, limit);
  const split =
    cards.length > drawn.cards.length
      ? [`It is too large for one message, and takes ${cards.length}.`]
      : [];
  return {
    cards,
    callbacks: callbacksOn(cards, drawn.callbacks),
    warnings: [...drawn.warnings, ...split],
  };
}

function withAnswers(cards: Card[], answers: ShownAnswers | undefined): Card[] {
  if (!answers) return cards;
  const asking = cards.findIndex((card) => JSON.stringify(card).includes(`"${ANSWER_FIELD}":`));
  return cards.map((card, at) =>
    at === Math.max(0, asking) ? withAnswerLines(card, answers) : card,
  );
}

function callbacksOn(cards: Card[], all: RenderedCards['callbacks']): RenderedCards['callbacks'] {
  if (all.size === 0) return all;
  const shown = new Set(JSON.stringify(cards).match(BUTTON_ID));
  const kept = [...all].filter(([id]) => shown.has(id));
  let bytes = 0;
  if (kept.some(([, callback]) => (bytes += JSON.stringify(callback).length) > MAX_CALLBACK_BYTES))
    throw new Error('its buttons and their forms take more than 4 MB');
  return new Map(kept);
}
