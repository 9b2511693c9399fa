import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export const IS_WINDOWS = process.platform === 'win32';

/** The first of these programs that is on the path, or else in one of `folders`. */
export function findProgram(names, folders) {
  return [...(process.env.PATH ?? '').split(delimiter), ...folders]
    .flatMap((folder) => names.map((name) => join(folder, IS_WINDOWS ? `${name}.exe` : name)))
    .find(existsSync);
}

/** A folder below each of the places where Windows installs programs. */
export const windowsFolders = (folder) =>
  ['ProgramFiles', 'ProgramFiles(x86)', 'LOCALAPPDATA']
    .flatMap((name) => process.env[name] ?? [])
    .map((root) => join(root, folder));

export const foldersIn = (parent) =>
  existsSync(parent) ? readdirSync(parent).map((name) => join(parent, name)) : [];
