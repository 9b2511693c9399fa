import { REPEAT_WINDOW, type Alert, type AlertReport, type Member } from '../../model/alert.js';
import { isRecent } from '../../runtime/clock.js';

const NAMES_TOLD = 8;

/** A reported member, and how it differs from what its alert knew of it. */
export interface ComparedMember extends Member {
  hasChanged: boolean;
  /** Set for the changes that people must be told of. */
  news?: 'joined' | 'worsened';
}

/** What to say in the thread of a firing alert's card after a report, if anything. */
export function newsOf(
  alert: Alert,
  members: ComparedMember[],
  { report, summary, mayRemind }: { report: AlertReport; summary: string; mayRemind: boolean },
  now: number,
): string | undefined {
  const named = (kind: ComparedMember['news']): Member[] =>
    members.filter(({ news, name }) => news === kind && name !== '');
  const lines = [
    ...listed('🔥 Now firing', named('joined')),
    ...listed('🔺 Worse', named('worsened')),
  ];
  if (lines.length > 0) return lines.join('\n');

  const isSameSource = report.group?.source && report.group.source === alert.source;
  const isRepeat = isRecent(
    alert.toldAt,
    REPEAT_WINDOW[isSameSource ? 'sameSource' : 'otherSource'],
    now,
  );
  const isUnchanged = !members.some(({ hasChanged }) => hasChanged);
  return mayRemind && isUnchanged && !isRepeat ? `⏰ Reminder. ${summary}` : undefined;
}

function listed(heading: string, members: Member[]): string[] {
  if (members.length === 0) return [];
  const names = members.toSorted((a, b) => b.rank - a.rank).map(({ name }) => name);
  const more = names.length > NAMES_TOLD ? ` and ${names.length - NAMES_TOLD} more` : '';
  return [`${heading}: ${names.slice(0, NAMES_TOLD).join('; ')}${more}`];
}
