import type { Proof } from './proof.js';
import type { Rules } from './rules.js';

/** A hook as hookline.yaml wants it, with its secrets read from the environment. */
export interface Declaration {
  name: string;
  channelId: string;
  tokenEnv: string;
  token: string;
  rules: Rules;
  paused: boolean;
  proof?: Proof;
  signingSecret?: string;
  alertmanagerToken?: string;
}

/** The channels that it posts to: its own, and its routes'. */
export function channelsOf({ channelId, rules }: Declaration): string[] {
  return [...new Set([channelId, ...rules.routes.flatMap(({ channels = [] }) => channels)])];
}

/** What identifies a declared hook from one start to the next. */
export interface DeclaredIdentity extends Pick<Declaration, 'name' | 'channelId' | 'tokenEnv'> {
  tokenHash: string | null;
}
