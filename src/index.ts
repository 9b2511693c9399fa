export type { ActionClaims } from './actions/token-claims.js';
export { verifyActionToken, type ActionTokenOptions } from './actions/verify-token.js';
export { HooklineError, type ErrorCode } from './errors.js';
export { convert, type Conversion } from './formats/convert.js';
