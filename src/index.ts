export { HooklineError, type ErrorCode } from './errors.js';
