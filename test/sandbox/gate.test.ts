import assert from 'node:assert/strict';
import { request } from 'undici';
import { runSandbox } from '../support/browser.js';

async function sendUnsigned({ service, teams }, headers = {}) {
  const [room] = teams.workspace.rooms.values();
  const activity = {
    ...teams.client.activity({ room }),
    type: 'message',
    text: 'help',
    channelId: 'emulator',
  };
  const response = await request(`${service.url}/api/messages`, {
    method: 'POST',
    headers,
    body: JSON.stringify(activity),
  });
  await response.body.dump();
  return response.statusCode;
}

describe('the sandbox’s gate', () => {
  it('lets no unsigned activity in by default', async () => {
    assert.equal(await sendUnsigned(await runSandbox()), 401);
  });

  it('signs for the Playground, but not through a tunnel or for another site', async () => {
    const sandbox = await runSandbox({ playground: true });
    assert.equal(await sendUnsigned(sandbox), 200);
    for (const headers of [
      { 'x-forwarded-for': '203.0.113.9' },
      { host: 'tunnel.example' },
      { origin: 'https://site.example' },
    ]) {
      assert.equal(await sendUnsigned(sandbox, headers), 403);
    }
  });
});
