import type { CardTemplate } from '../cards/template.js';
import type { CommandOptions } from './context.js';

/** A command that hookline.yaml declares as a URL. */
export interface HttpCommand extends CommandOptions {
  name: string;
  pattern: string;
  url: string;
  secret?: Buffer;
  reply: 'property' | 'first' | 'all';
  replyProperty: string;
  template?: CardTemplate;
  fallback: string;
  /** In seconds. */
  timeout: number;
}
