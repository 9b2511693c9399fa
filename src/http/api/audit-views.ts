import type { StoredEntry } from '../../store/hooks/audit.js';

export interface AuditView extends Omit<StoredEntry, 'seq' | 'at' | 'until'> {
  id: string;
  at: string;
  until?: string;
}

export function auditView({ seq, at, until, ...entry }: StoredEntry): AuditView {
  return {
    id: String(seq),
    at: new Date(at).toISOString(),
    ...entry,
    until: until === undefined ? undefined : new Date(until).toISOString(),
  };
}
