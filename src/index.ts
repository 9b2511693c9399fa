export { HooklineError, type ErrorCode } from './errors.js';
export { convert, type Conversion } from './formats/convert.js';
