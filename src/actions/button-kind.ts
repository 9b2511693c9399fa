import type { Incoming } from '../commands/context.js';
import type { Core } from '../delivery/core.js';
import type { Action } from '../model/button.js';
import type { Click, ClickResult } from '../model/click.js';
import type { Hook } from '../model/hook.js';
import type { Write } from '../store/write.js';
import type { JsonObject } from '../text/json.js';
import type { TargetCaller } from './target-caller.js';
import type { TokenIssuer } from './token-issuer.js';

/** What a kind of button supplies to the click pipeline. service/doors.ts lists the kinds. */
export interface ButtonKind {
  /** Posted cards carry the verb, so it must never change. */
  verb: string;
  /** What the person is told if the button, or its hook, is no longer stored. */
  whenUnknown: string;
  /** An Action.Submit can only be answered by a message in the thread, so most kinds say nothing. */
  repliesToSubmit?: boolean;
  /** The button is exempt from its hook's `singleUse` rule. */
  isReusable?: boolean;
  /** Finds the button from the data that Teams sent. A client can be made to send anything. */
  load: (data: JsonObject) => Promise<Button | undefined>;
}

/** A button with a row of its own says where and until when it works. Any other lists its cards' places. */
type Whereabouts = { action: Action<unknown> } | { shownIn: () => Promise<ReadonlySet<string>> };

export type Button = Whereabouts & {
  identity: Pick<Click, 'actionId' | 'hookId' | 'messageId' | 'button'>;
  /** What the person entered. Two clicks with different inputs are no double click. */
  inputs: unknown[];
  /** Makes the kind's own checks, and says what the click does. It must change nothing itself. */
  prepare: (press: Press) => Effect | Promise<Effect>;
};

/** A click whose person may press the hook's buttons. */
export interface Press {
  click: Click;
  hook: Hook;
  incoming: Incoming;
}

/**
 * A `write` happens in the transaction that records the click, and refuses the click by throwing a
 * `HooklineError`. A `call` reaches another server, so it is made once, after the click is recorded.
 */
export type Effect =
  { write: (tx: Write) => Promise<unknown>; detail: string } | { call: () => Promise<CallEnding> };

export interface CallEnding extends ClickResult {
  /** What the call was about, for the note in the thread. */
  subject?: string;
  /** Runs once, in the transaction that records the outcome. */
  write?: (tx: Write) => Promise<unknown>;
}

export interface ButtonParts extends Core {
  issuer: TokenIssuer;
  caller: TargetCaller;
}
