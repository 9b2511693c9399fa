import type { OwnCommands } from '../service/options.js';
import type { App, AppOptions } from './app.js';
import type { Asked } from './ask.js';
import type { Running } from './launch.js';

/** What an `App` holds. It is kept here so that none of it shows in the public types. */
export interface Internals extends OwnCommands {
  options: AppOptions;
  running?: Running;
  /** The questions that `app.ask` is waiting on. */
  questions: Set<Promise<Asked>>;
}

// Registered by name, so that the `hookline` command can read an app made by another copy of the package.
const INTERNALS = Symbol.for('hookline.app');

export function setInternals(app: App, internals: Internals): void {
  Object.defineProperty(app, INTERNALS, { value: internals });
}

export function isApp(value: unknown): value is App {
  return typeof value === 'object' && value !== null && INTERNALS in value;
}

export function internalsOf(app: App): Internals {
  if (!isApp(app)) throw new TypeError('Expected an app made by createApp().');
  return Reflect.get(app, INTERNALS) as Internals;
}
