import { join, parse } from 'node:path';
import type { Command } from 'commander';
import { formatTable, printable } from '../../table.js';
import { print } from '../group.js';
import { allHooks } from '../lookup.js';
import { adopt, makeHooks, orphanOf } from './make.js';
import { Places } from './places.js';
import { planImport, type Plan, type Step } from './plan.js';
import { rowsIn } from './rows.js';
import { readSheet } from './sheet.js';
import { UrlFile } from './url-file.js';

interface ImportFlags {
  out?: string;
  dryRun?: boolean;
  charset?: string;
}

export function addImportCommand(hooks: Command): void {
  hooks
    .command('import <file>')
    .description('make hooks from a CSV of team, channel and name, and write their URLs to a file')
    .option('--out <file>', 'where the URLs are added (default: NAME-urls.csv beside the file)')
    .option('--dry-run', 'check every row and show what would be made')
    .option('--charset <name>', 'its code page, such as windows-1250 (default: guessed)')
    .action(importHooks);
}

async function importHooks(path: string, flags: ImportFlags): Promise<void> {
  const { dir, name } = parse(path);
  const { out = join(dir, `${name}-urls.csv`), dryRun = false, charset } = flags;
  const places = await Places.load();
  const sheet = readSheet(path, { charset, isKnown: (cell) => places.knows(cell) });
  if (sheet.guessed)
    console.warn(
      `${path} is not Unicode, and is read as ${sheet.guessed}. --charset names another.`,
    );
  const rows = rowsIn(sheet.rows);
  const hooks = await allHooks();
  const { steps, problems } = await planImport(rows, places, hooks);
  if (problems.length > 0) {
    reportProblems(problems);
    return;
  }

  const file = new UrlFile(out, sheet.separator);
  const fresh = steps.filter(({ existing }) => !existing);
  const orphan = await orphanOf(file, hooks);
  if (!dryRun) {
    if (orphan || fresh.length > 0) file.open();
    if (orphan) await adopt(orphan, file);
    await makeHooks(fresh, file);
    file.expectNothing();
  }

  const written = file.hookIds();
  const outcomeOf = ({ existing }: Step): string => {
    if (!existing) return dryRun ? 'to be made' : 'made';
    if (existing === orphan) return dryRun ? 'to be given a new URL' : 'given a new URL';
    return written.has(existing.id) ? 'exists' : 'exists, with no URL in the output';
  };
  const items = steps.map((step) => ({
    row: step.row,
    teamName: step.channel.teamName,
    channelName: step.channel.name,
    name: step.name,
    outcome: outcomeOf(step),
  }));
  const counts = { made: fresh.length, existing: steps.length - fresh.length };
  print({ ...counts, dryRun, out, items }, () => {
    const table = formatTable([
      ['ROW', 'TEAM', 'CHANNEL', 'NAME', 'OUTCOME'],
      ...items.map((item) => Object.values(item)),
    ]);
    const summary = `${dryRun ? 'Would make' : 'Made'} ${counts.made}; ${counts.existing} existed already.`;
    const hasWritten = !dryRun && (orphan !== undefined || counts.made > 0);
    return `${table}\n\n${summary}${hasWritten ? ` The URLs are in ${out}: keep it private.` : ''}`;
  });
}

function reportProblems(problems: Plan['problems']): void {
  for (const { row, problem } of problems) console.error(`Row ${row}: ${printable(problem)}`);
  print({ made: 0, problems }, () => 'Nothing was made. Mend those rows and run this again.');
  process.exitCode = 1;
}
