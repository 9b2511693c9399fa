import type { SealedText } from '../../runtime/secrets.js';
import type { Tables } from '../database/tables.js';

export type Form = 'bytes' | 'text';

type FormOf<Value> = Value extends Buffer ? 'bytes' : Value extends SealedText ? 'text' : never;

type SealedIn<Row> = {
  [Column in keyof Row as [FormOf<Row[Column]>] extends [never] ? never : Column]: FormOf<
    Row[Column]
  >;
};

type Listing = {
  [Name in keyof Tables as [keyof SealedIn<Tables[Name]>] extends [never] ? never : Name]: {
    key: (keyof Tables[Name])[];
    columns: SealedIn<Tables[Name]>;
  };
};

export interface SealedTable {
  name: string;
  /** The columns of the table's primary key. */
  key: string[];
  columns: [name: string, form: Form][];
}

/** Every encrypted column. Leaving out a `Buffer` or `SealedText` column is a type error. */
export const SEALED_TABLES: SealedTable[] = Object.entries({
  seeds: { key: ['name'], columns: { content: 'bytes' } },
  signing_keys: { key: ['period'], columns: { jwk: 'bytes' } },
  hooks: {
    key: ['id'],
    columns: { workflow_url: 'bytes', signing_secret: 'bytes', alertmanager_secret: 'bytes' },
  },
  feeds: { key: ['hook_id'], columns: { source: 'bytes', waiting: 'bytes' } },
  refusals: { key: ['id'], columns: { reason: 'text' } },
  timers: { key: ['id'], columns: { data: 'text' } },
  alerts: { key: ['id'], columns: { content: 'bytes' } },
  cards: { key: ['id'], columns: { mentioned: 'text' } },
  digests: { key: ['id'], columns: { content: 'text' } },
  actions: { key: ['id'], columns: { callback: 'bytes' } },
  clicks: { key: ['id'], columns: { button: 'text', detail: 'text' } },
  answers: { key: ['id'], columns: { content: 'bytes' } },
  files: { key: ['id'], columns: { facts: 'bytes' } },
  file_chunks: { key: ['file_id', 'start'], columns: { content: 'bytes' } },
  messages: {
    key: ['seq'],
    columns: { payload: 'bytes', routing: 'bytes', summary: 'text', notes: 'text', error: 'text' },
  },
} satisfies Listing).map(([name, { key, columns }]) => ({
  name,
  key,
  columns: Object.entries(columns) as [string, Form][],
}));
