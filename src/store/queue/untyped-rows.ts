// Before schema 21, a row stored neither its type of job nor the reason why it was dropped. Such rows
// are not migrated, because there may be millions. These functions infer both when a row is read.
import type { AlertReference, Drop, JobType } from '../../model/job.js';
import type { StoredRow } from './job-rows.js';

const NOTICE_SUMMARY = 'Notice for ';
const MUTED_NOTE = 'The hook is muted.';

/** What the `routing` column held, apart from the fields that still have the same names. */
interface OldDetails {
  alert?: AlertReference;
  editOnly?: boolean;
  quiet?: boolean;
  redraws?: string;
  standsFor?: string;
}

/**
 * Returns the type and the details of the row's job. Alert refreshes and Hookline's own cards cannot
 * be told from posts, and need not be: a post's handler delivers them correctly.
 */
export function inferJob(
  { kind, card_id: cardId }: StoredRow,
  { alert, editOnly, quiet, redraws, ...same }: OldDetails,
  summary: string,
): { type: JobType } & Record<string, unknown> {
  if (kind === 'reply') return { type: 'message' };
  if (kind === 'notice')
    return { type: 'message', aboutHookId: summary.slice(NOTICE_SUMMARY.length) };
  if (redraws) return { ...same, type: 'refresh-answers', messageId: redraws };
  const type = cardId ? 'replace' : same.standsFor ? 'fallback' : 'post';
  const mode = quiet ? 'quiet-edit' : editOnly ? 'edit-only' : undefined;
  return { ...same, type, mode, alertRef: alert };
}

/** Infers why a row was dropped. A late post counts as dropped by a route, as no caller tells them apart. */
export function inferDropReason(notes: string | null, attempts: number): Drop['reason'] {
  if (attempts > 0) return 'no-card';
  return notes?.endsWith(MUTED_NOTE) ? 'mute' : 'route';
}
