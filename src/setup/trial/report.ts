import { VERSION } from '../../runtime/package-info.js';
import type { Result } from '../finding.js';

/** For a bug report. It takes a finding's `facts` and never its text, which may name anything. */
export function reportOf(results: Result[], isSandbox: boolean): string {
  const { version, platform, arch } = process;
  return [
    '```',
    `hookline ${VERSION}, Node ${version}, ${platform} ${arch}${isSandbox ? ', sandbox' : ''}`,
    ...results.map(([part, { verdict, facts = [] }]) =>
      `${verdict.padEnd(9)}${part.padEnd(17)}${facts.join(', ')}`.trimEnd(),
    ),
    '```',
  ].join('\n');
}
