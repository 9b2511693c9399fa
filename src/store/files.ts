import type { FileFacts, UploadedFile } from '../model/file.js';
import { sha256, type Vault } from '../runtime/secrets.js';
import { deleteRows, rowsOf } from './database/rows.js';
import type { Sql } from './database/tables.js';
import { ROW_BYTES, type Accounts } from './queue/accounts.js';
import type { JobRow } from './queue/job-rows.js';
import { Repository } from './repository.js';

/** Files are encrypted and stored in chunks, so that a download never holds a whole file in memory. */
export const CHUNK_BYTES = 256 * 1024;

export interface StoredFile extends FileFacts {
  id: string;
  hookId: string;
}

/**
 * Reads the files that senders upload. The files of one post form an upload. Every message that
 * shows them has the same `upload_id`, and the upload is deleted with the last such message.
 */
export class FileStore extends Repository {
  async find(token: string): Promise<StoredFile | undefined> {
    const id = sha256(token);
    const row = await rowsOf(this.sql, 'files', { id })
      .select(['hook_id', 'facts'])
      .executeTakeFirst();
    return (
      row && { ...(JSON.parse(this.vault.open(row.facts)) as FileFacts), id, hookId: row.hook_id }
    );
  }

  /** Yields the decrypted chunks. Throws if the file is deleted during the download. */
  async *read({ id, size }: StoredFile): AsyncGenerator<Buffer> {
    for (let start = 0; start < size;) {
      const { content } = await rowsOf(this.sql, 'file_chunks', { file_id: id, start })
        .select('content')
        .executeTakeFirstOrThrow();
      const chunk = this.vault.openBytes(content);
      start += chunk.length;
      yield chunk;
    }
  }
}

/** Returns how many bytes the files count against their hook's quota. */
export function bytesOfFiles(files: FileFacts[] | undefined): number {
  return files?.reduce((sum, { size }) => sum + size + ROW_BYTES, 0) ?? 0;
}

/** Call this in the transaction that stores the message and charges its hook for the files. */
export async function saveFiles(
  transaction: Sql,
  vault: Vault,
  message: JobRow,
  files: UploadedFile[],
): Promise<void> {
  for (const { token, content, ...facts } of files) {
    const id = sha256(token);
    await transaction
      .insertInto('files')
      .values({
        id,
        upload_id: message.id,
        hook_id: message.hook_id ?? '',
        facts: vault.seal(JSON.stringify(facts)),
        bytes: bytesOfFiles([facts]),
      })
      .execute();
    for (let start = 0; start < content.length; start += CHUNK_BYTES) {
      const sealed = vault.seal(content.subarray(start, start + CHUNK_BYTES));
      await transaction
        .insertInto('file_chunks')
        .values({ file_id: id, start, content: sealed })
        .execute();
    }
  }
}

/** Returns how many messages show an upload, and how many bytes its files take. */
export async function usageOf(
  transaction: Sql,
  uploadId: string,
): Promise<{ messages: number; bytes: number }> {
  const messages = await rowsOf(transaction, 'messages', { upload_id: uploadId })
    .select('seq')
    .execute();
  const files = await rowsOf(transaction, 'files', { upload_id: uploadId })
    .select('bytes')
    .execute();
  return { messages: messages.length, bytes: files.reduce((sum, { bytes }) => sum + bytes, 0) };
}

/** Call this after deleting messages. It deletes their uploads, unless other messages show them. */
export async function releaseFiles(
  transaction: Sql,
  accounts: Accounts,
  deleted: { upload_id: string | null }[],
): Promise<void> {
  for (const uploadId of new Set(deleted.flatMap((row) => row.upload_id ?? []))) {
    if ((await usageOf(transaction, uploadId)).messages === 0)
      await deleteUpload(transaction, accounts, uploadId);
  }
}

export async function deleteUpload(
  transaction: Sql,
  accounts: Accounts,
  uploadId: string,
): Promise<void> {
  const files = await transaction
    .deleteFrom('files')
    .where('upload_id', '=', uploadId)
    .returning(['id', 'hook_id', 'bytes'])
    .execute();
  for (const { id, hook_id, bytes } of files) {
    await deleteRows(transaction, 'file_chunks', { file_id: id });
    const account = accounts.get(hook_id);
    if (account) account.storedBytes -= bytes;
  }
}
