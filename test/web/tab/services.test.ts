import assert from 'node:assert/strict';
import { readPost } from '../../../src/formats/read-post.js';
import { labelsOf } from '../../../src/model/labels.js';
import { applyRoutes } from '../../../src/rules/routing.js';
import { serviceSamples } from '../../../src/web/sandbox/service-samples.js';
import { READY_ROUTES } from '../../../src/web/tab/routes/ready-routes.js';
import { openSandbox } from '../../support/browser.js';

const samples = Object.assign({}, ...Object.values(serviceSamples()));

describe('the ready routes', () => {
  const passes = (ready, payload) => {
    const labels = labelsOf(readPost(payload).labels?.() ?? []);
    return applyRoutes({ id: 'hook', rules: READY_ROUTES[ready] }, labels).copies.length > 0;
  };
  const passing = (ready, change = (json) => json) =>
    Object.keys(samples)
      .filter((name) => name.includes(':'))
      .filter((name) => passes(ready, JSON.parse(change(JSON.stringify(samples[name].payload)))));
  const ALARMS = ['CloudWatch: alarm', 'CloudWatch: OK'];

  it('keep failures, alarms and other senders’ posts', () => {
    assert.deepEqual(passing('Failures only'), [
      'GitLab: pipeline fails',
      'Azure DevOps: build',
      ...ALARMS,
    ]);
    for (const ready of Object.keys(READY_ROUTES)) assert.ok(passes(ready, { text: 'Done' }));
  });

  it('keep the default branch, named or not, and what has no branch', () => {
    assert.equal(passing('Default branch only').length, 9);
    const moved = (json) => json.replace(/(?<="ref":"|heads\/)main/g, 'next');
    assert.deepEqual(passing('Default branch only', moved), [
      'GitHub: comment',
      'Jira: issue',
      ...ALARMS,
    ]);
  });

  it('drop what is unfinished, or a bot’s', () => {
    const { payload } = samples['GitHub: pull request'];
    const draft = { ...payload, pull_request: { ...payload.pull_request, draft: true } };
    const bots = { ...payload, sender: { login: 'github-actions[bot]' } };
    assert.deepEqual(
      [payload, draft].map((it) => passes('Finished work only', it)),
      [true, false],
    );
    assert.deepEqual(
      [payload, bots].map((it) => passes('No bots', it)),
      [true, false],
    );
  });
});

describe('services in the sandbox and its tab @extended', () => {
  it('are tried with their headers, filtered by a click and asked for proof', async function () {
    const { page, post, feed, problems } = await openSandbox(this);
    await page.getByLabel('Samples').selectOption('Code and trackers');
    for (const step of ['pull request', 'comment', 'merged']) await post(`GitHub: ${step}`);
    await feed.getByText('Could').waitFor();
    await feed.getByText('merged pull request #128').first().waitFor();

    await page.getByRole('button', { name: 'Hooks', exact: true }).click();
    const tab = page.frameLocator('iframe');
    await tab.getByRole('button', { name: 'Demo' }).click();
    await tab.getByRole('tab', { name: 'Routes' }).click();
    await tab.getByText('Ready routes').click();
    await tab.getByRole('button', { name: 'Failures only' }).click();
    await tab.getByRole('button', { name: 'Save routes' }).click();
    await tab.getByText('Saved.', { exact: true }).waitFor();
    assert.ok(await tab.getByRole('button', { name: 'Failures only' }).isDisabled());

    await tab.getByRole('tab', { name: 'Rules' }).click();
    await tab.getByLabel('Who signs').selectOption('GitHub');
    await tab.getByRole('button', { name: 'Require a signature' }).click();
    await tab.getByText('Posts must carry GitHub’s signature.').waitFor();
    assert.match(await tab.getByLabel('Signing secret').innerText(), /^whsec_/);
    await post();
    await page.getByText('401 This hook needs a signature in X-Hub-Signature-256').waitFor();
    assert.deepEqual(problems, []);
  });
});
