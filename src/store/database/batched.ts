import { MEGABYTE } from '../../runtime/limits.js';
import { StoreUnavailable } from './database.js';

const MAX_BATCH = 200;
const MAX_BATCH_BYTES = 2 * MEGABYTE;
/** How many more turns of the event loop a batch may wait while calls keep joining it. */
const MAX_EXTRA_TURNS = 3;

interface Call<Input, Output> {
  input: Input;
  resolve: (output: Output) => void;
  reject: (error: unknown) => void;
}

/**
 * Lets calls that arrive together share one query or one synced commit (group commit). No timer is
 * involved, so a lone call is not delayed. `run` must return one output for each input, in order,
 * and store all of the inputs or none.
 *
 * A bad input fails only its own call. If the database is unavailable, every waiting call fails.
 */
export function batched<Input, Output>(
  run: (inputs: Input[]) => Promise<Output[]>,
  bytesOf: (input: Input) => number = () => 0,
  extraTurns = MAX_EXTRA_TURNS,
): (input: Input) => Promise<Output> {
  const waiting: Call<Input, Output>[] = [];
  let isDraining = false;

  async function gather(): Promise<Call<Input, Output>[]> {
    for (let turn = 0, before = 0; turn <= extraTurns && waiting.length > before; turn++) {
      before = turn === 0 ? 1 : waiting.length;
      await new Promise(setImmediate);
    }
    const fitting = leadingWithin(waiting.slice(0, MAX_BATCH), MAX_BATCH_BYTES, ({ input }) =>
      bytesOf(input),
    );
    return waiting.splice(0, fitting.length);
  }

  /** Rejects only with `StoreUnavailable`. Such a batch may have committed, so it is not retried. */
  async function answer(calls: Call<Input, Output>[]): Promise<void> {
    try {
      const outputs = await run(calls.map((call) => call.input));
      outputs.forEach((output, index) => calls[index]?.resolve(output));
    } catch (error) {
      if (error instanceof StoreUnavailable) throw error;
      if (calls.length === 1) return calls[0]?.reject(error);
      // Nothing was stored. Halving finds the input at fault, and keeps the others in order.
      for (const half of inChunks(calls, Math.ceil(calls.length / 2))) await answer(half);
    }
  }

  async function drain(): Promise<void> {
    isDraining = true;
    while (waiting.length > 0) {
      const calls = await gather();
      await answer(calls).catch((error: unknown) => {
        // Calls that have resolved ignore this. The waiting calls would meet the same outage.
        for (const call of [...calls, ...waiting.splice(0)]) call.reject(error);
      });
    }
    isDraining = false;
  }

  return (input) =>
    new Promise((resolve, reject) => {
      waiting.push({ input, resolve, reject });
      if (!isDraining) void drain();
    });
}

/** Returns the first items whose sizes add up to `bytes` at most, but never fewer than one item. */
export function leadingWithin<Item>(
  items: Item[],
  bytes: number,
  bytesOf: (item: Item) => number,
): Item[] {
  let total = 0;
  const over = items.findIndex((item) => (total += bytesOf(item)) > bytes);
  return over === -1 ? items : items.slice(0, Math.max(1, over));
}

/** Splits a list. The default size keeps a multi-row insert within the limit on parameters. */
export function inChunks<Item>(items: readonly Item[], size = 500): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
