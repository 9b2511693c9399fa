import assert from 'node:assert/strict';
import { wordsOf } from '../support/cards.js';
import { folderWith } from '../support/files.js';
import { runHookline } from '../support/process.js';

describe('hookline convert', () => {
  it('writes the envelope to stdout and warnings to stderr, from a file or stdin', async () => {
    const input = '{"@type":"MessageCard","text":"Hello","odd":1}';
    const piped = await runHookline(['convert'], { input });
    assert.deepEqual(
      await runHookline(['convert', 'a.json'], { cwd: folderWith({ 'a.json': input }) }),
      piped,
    );
    assert.equal(wordsOf(JSON.parse(piped.stdout)), 'Hello');
    assert.match(piped.stderr, /^warning: odd is not shown/);
  });

  it('fails with the cause', async () => {
    const { code, stdout, stderr } = await runHookline(['convert'], { input: '{"text" 1}' });
    assert.deepEqual([code, stdout], [1, '']);
    assert.match(stderr, /^Broken JSON at line 1, column 9/);
  });
});
