const PATIENCE_MS = 20_000;
const RETRY_MS = 250;

/**
 * Posts a hook's messages in sequence, spread over `seconds`, each until it is taken or refused.
 * Notes on each message its `id` or its `refusal`, and in `retries` why a post was repeated.
 */
export async function sendAll({ rig, replicas, retries }, hook, script, seconds) {
  const start = performance.now();
  let turn = 0;
  const post = ({ mark, make }) =>
    rig
      .send(replicas.servers[turn++ % 2].url + hook.path, {
        method: 'POST',
        headers: { 'idempotency-key': mark },
        body: make(`Alert ${mark}`),
        headersTimeout: PATIENCE_MS,
      })
      .catch(() => ({ status: 'no answer' }));

  for (const [index, message] of script.entries()) {
    const early = start + (seconds * 1000 * index) / script.length - performance.now();
    if (early > 0) await rig.wait(early);
    for (;;) {
      const { status, headers } = await post(message);
      if (status === 200) message.id = headers['request-id'];
      else if (status < 500 && status !== 408) message.refusal = status;
      if (message.id || message.refusal) break;
      retries.push(status);
      await rig.wait(RETRY_MS);
    }
  }
}
