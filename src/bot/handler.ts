import {
  TeamsActivityHandler,
  type Activity as SdkActivity,
  type InvokeResponse,
  type TaskModuleResponse,
  type TurnContext,
} from 'botbuilder';
import { ADAPTIVE_CARD, textMessage, type Message } from '../cards/card.js';
import type { Dialog, Door, Incoming, Turn } from '../commands/context.js';
import type { Router } from '../commands/router.js';
import { isObject } from '../text/json.js';
import { conversationOf, type Activity } from './activity.js';
import { cleanText } from './clean-text.js';

export const CARD_ACTION = 'adaptiveCard/action';
const ARRIVAL = Symbol('arrival');

/** An activity that a door has verified, and the way to answer it. */
export interface Arrival {
  activity: Activity;
  door: Door;
  /** The name that an outgoing webhook is mentioned by, as far as it is known. */
  botName?: string;
  send: (message: Message) => Promise<void>;
  update?: (message: Message) => Promise<void>;
  /** Whether the request ran out of time and has had its response. */
  wasAnswered?: () => boolean;
}

/** The one handler behind both doors. */
export class Handler extends TeamsActivityHandler {
  constructor(private readonly router: Router) {
    super();
  }

  receive(context: TurnContext, arrival: Arrival): Promise<void> {
    context.turnState.set(ARRIVAL, arrival);
    // botbuilder's dispatch ends here too, after layers of handlers that nothing has registered.
    return arrival.activity.type === 'message'
      ? this.onMessageActivity(context)
      : this.run(context);
  }

  protected override async onMessageActivity(context: TurnContext): Promise<void> {
    const { text, value } = arrivalOf(context).activity;
    const turn = turnOf(context);
    if (!isObject(value) || text?.trim()) return this.router.answer(turn);

    // An Action.Submit arrives as a message, and can be answered only with another.
    const { verb, ...data } = value;
    const outcome = await this.router.press(turn, verb, data);
    if (outcome) await turn.send(textMessage(outcome));
  }

  private async onCardAction(context: TurnContext): Promise<InvokeResponse> {
    const { activity, wasAnswered, send } = arrivalOf(context);
    const { action, trigger } = isObject(activity.value) ? activity.value : {};
    // A card that refreshes itself is not a person pressing a button.
    if (trigger === 'automatic' || !isObject(action)) return clickResponse('Up to date.');

    const outcome = await this.router.press(
      turnOf(context),
      action.verb,
      isObject(action.data) ? action.data : {},
    );
    if (outcome && wasAnswered?.()) await send(textMessage(outcome));
    return clickResponse(outcome ?? 'Done.');
  }

  protected override async handleTeamsTaskModuleFetch(
    context: TurnContext,
  ): Promise<TaskModuleResponse> {
    const { value } = arrivalOf(context).activity;
    const data = isObject(value) && isObject(value.data) ? value.data : {};
    return dialogResponse(await this.router.openDialog(turnOf(context), data));
  }

  protected override async onInvokeActivity(context: TurnContext): Promise<InvokeResponse> {
    // An empty answer closes the dialog.
    if (context.activity.name === 'task/submit') return { status: 200 };
    if (context.activity.name === CARD_ACTION) return this.onCardAction(context);
    return super.onInvokeActivity(context);
  }

  // The bot door has already learnt from these. botbuilder's own dispatch throws on some of them.
  protected override async onConversationUpdateActivity(): Promise<void> {}
  protected override async onEventActivity(): Promise<void> {}
}

/** The activity as botbuilder needs it: a webhook's nulls make its helpers throw. */
export function sdkActivityOf({ raw }: Activity): SdkActivity {
  const activity = Object.assign({}, raw);
  activity.from ??= { id: '' };
  activity.recipient ??= { id: '' };
  activity.entities ??= [];
  activity.deliveryMode = undefined;
  return activity as unknown as SdkActivity;
}

/** Always a 200, failures too: any other status makes Teams show an error of its own. */
export function clickResponse(text: string): InvokeResponse {
  return {
    status: 200,
    body: { statusCode: 200, type: 'application/vnd.microsoft.activity.message', value: text },
  };
}

function arrivalOf(context: TurnContext): Arrival {
  return context.turnState.get<Arrival>(ARRIVAL);
}

function turnOf(context: TurnContext): Turn {
  const { activity, door, botName, send, update } = arrivalOf(context);
  const { id, name, aadObjectId } = activity.from ?? {};
  const { text, mentions, quotes = [] } = cleanText(activity, botName);
  const incoming: Incoming = {
    text,
    mentions,
    quotes,
    rawText: activity.text ?? '',
    user: { id: id ?? '', name: name ?? undefined, aadObjectId: aadObjectId ?? undefined },
    conversation: conversationOf(activity),
    activity: activity.raw,
    unstableTurnContext: context,
    door,
  };
  return { incoming, send, update };
}

function dialogResponse({ title, card, url }: Dialog): TaskModuleResponse {
  const content = card
    ? {
        card: { contentType: ADAPTIVE_CARD, content: card },
        width: 'medium' as const,
      }
    : { url, fallbackUrl: url, width: 'large' as const, height: 'large' as const };
  return { task: { type: 'continue', value: { title, ...content } } };
}
