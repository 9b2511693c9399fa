const MAX_BATCH = 200;

interface Call<Input, Output> {
  input: Input;
  resolve: (output: Output) => void;
  reject: (error: unknown) => void;
}

/**
 * Lets calls that arrive together share one query or one synced commit. A lone call waits only
 * for the end of the current turn of the event loop. `run` answers each input in its place.
 */
export function batched<Input, Output>(
  run: (inputs: Input[]) => Promise<Output[]>,
): (input: Input) => Promise<Output> {
  const waiting: Call<Input, Output>[] = [];
  let scheduled = false;

  async function flush(): Promise<void> {
    const calls = waiting.splice(0, MAX_BATCH);
    try {
      const outputs = await run(calls.map((call) => call.input));
      outputs.forEach((output, index) => calls[index]?.resolve(output));
    } catch (error) {
      // Those behind would meet the same broken store: better to tell them now.
      for (const call of [...calls, ...waiting.splice(0)]) call.reject(error);
    }
    scheduled = waiting.length > 0;
    if (scheduled) setImmediate(() => void flush());
  }

  return (input) =>
    new Promise((resolve, reject) => {
      waiting.push({ input, resolve, reject });
      if (!scheduled) setImmediate(() => void flush());
      scheduled = true;
    });
}
