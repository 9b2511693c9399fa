import { z } from 'zod';
import { FILES_PATH } from './file.js';

export const TRIAL_VERB = 'hookline.doctor';
/** Beside posts' files, so that a proxy treats both alike. */
export const TRIAL_PICTURE_PATH = `${FILES_PATH}/doctor`;

const id = z.string().min(1).max(500);
const handle = z.string().min(1).max(4000);
const message = z.looseObject({ type: z.literal('message') });

/** One thing that `hookline doctor --channel` asks the server to do. */
export const trialCall = z.discriminatedUnion('do', [
  z.strictObject({ do: z.literal('begin'), channelId: id }),
  z.strictObject({ do: z.literal('signs'), trialId: id }),
  z.strictObject({ do: z.literal('post'), channelId: id, message, rootId: id.optional() }),
  z.strictObject({ do: z.literal('tell'), channelId: id, message, userId: id }),
  z.strictObject({ do: z.literal('edit'), handle, message }),
  z.strictObject({ do: z.literal('delete'), handle }),
  z.strictObject({ do: z.literal('list'), channelId: id }),
  z.strictObject({ do: z.literal('find'), channelId: id, userId: id }),
]);
export type TrialCall = z.infer<typeof trialCall>;

/** What has reached the server from outside since a trial began. */
export type Sign = 'begun' | 'pressed' | 'fetched' | 'unauthorized' | 'forbidden';

export interface Begun {
  trialId: string;
  version: string;
  engine: string;
  publicUrl: string;
  isChannel: boolean;
  goneReason: string | null;
}

/** Both are null when Teams took a message and did not give its id. */
export interface Posted {
  activityId: string | null;
  /** Lets its holder edit or delete that message, and no other. */
  handle: string | null;
}

export interface TrialMember {
  id: string;
  name: string | null;
  signInName: string | null;
}

export interface TrialResults {
  begin: Begun;
  signs: Sign[];
  post: Posted;
  tell: Posted;
  edit: null;
  delete: null;
  list: TrialMember | null;
  find: TrialMember;
}

export interface TrialFault {
  cause: 'credentials' | 'shut-out' | 'throttled' | 'no-answer' | 'unknown-channel' | 'other';
  /** May name people and places. */
  detail: string;
  status?: number;
  code?: string;
  retryInMs?: number;
}

export type TrialAnswer<Result = unknown> = { result: Result } | { fault: TrialFault };
