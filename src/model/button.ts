/** What is stored for one button of a posted card. The card carries only the id. */
export interface Action<Behind = Callback> {
  id: string;
  hookId: string;
  messageId: string;
  cardId: string;
  /** Where the card was posted. Both are null before schema 8, which means the hook's own channel. */
  conversationId: string | null;
  lane: string | null;
  /** The same for this button on every copy of a post. It is null if the post has one copy. */
  sharedId: string | null;
  callback: Behind;
  expiresAt: number;
  /** The button's card has been replaced. */
  retired?: boolean;
}

/** One of the cards that show the same post. */
export interface CardCopy {
  lane: string;
  /** The copy is not in Teams yet, so a job that changes it must queue behind it. */
  isWaiting: boolean;
}

/** What an input must hold. The client checks this too, but a client can be made to send anything. */
export interface InputRule {
  /** As the sender named it, and as `{{id.value}}` refers to it. */
  id: string;
  /** Its id on the card, where it must be unique. */
  field: string;
  label: string;
  kind: 'text' | 'date' | 'dateTime' | 'choice' | 'choices';
  required: boolean;
  /** For `dateTime`, the id of its time input. */
  timeField?: string;
  maxLength?: number;
  choices?: string[];
}

/** An HttpPOST or an Action.Http: what to call when its button is pressed. */
export interface Callback {
  title: string;
  /** Only an Action.Http has one, and only it takes inputs in its target and headers too. */
  method?: string;
  target: string;
  headers: [name: string, value: string][];
  body: string;
  contentType: string | undefined;
  correlationId: string | undefined;
  inputs: InputRule[];
}

/** What is stored for an Action.Submit or an Action.Execute of a sender's own. */
export interface AnswerButton {
  title: string;
  data: unknown;
  inputs: AnswerInput[];
  /** The same on every copy of its post, and for its fallback. */
  place: number;
  /** It is a question's, which takes one answer. */
  closes: boolean;
}

export interface AnswerInput extends InputRule {
  /** A password, which no card may show. */
  isSecret: boolean;
}
