export type { ActionClaims } from './actions/token-claims.js';
export { verifyActionToken, type ActionTokenOptions } from './actions/verify-token.js';
export type { Card, Message } from './cards/card.js';
export type {
  ActionContext,
  ActionHandler,
  Audience,
  CommandContext,
  CommandHandler,
  CommandOptions,
  Context,
  Conversation,
  Door,
  Mention,
  Middleware,
  Quote,
  Reply,
  Template,
  User,
} from './commands/context.js';
export type { ArgsOf } from './commands/pattern.js';
export { HooklineError, type ErrorCode } from './runtime/errors.js';
export { convert, type Conversion } from './formats/convert.js';
export type { AppOptions, PostOptions, StartOptions } from './library/app.js';
export type { AskOptions, Chosen } from './library/ask.js';
export * from './webhook.js';
