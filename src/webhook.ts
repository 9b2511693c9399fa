export { cleanText, type CleanText, type MentioningActivity } from './bot/clean-text.js';
export { signBody, verifySignature, type SignatureCheck } from './net/signature.js';
export { createApp, type App } from './library/app.js';
export {
  createWebhookHandler,
  type WebhookOptions,
  type WebhookRequest,
  type WebhookResponse,
} from './library/webhook-handler.js';
