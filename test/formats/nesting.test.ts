import assert from 'node:assert/strict';
import { convert } from '../../src/formats/convert.js';
import { MASK } from '../../src/formats/claims.js';
import { maskSecrets } from '../../src/formats/mask.js';
import { drawn } from '../support/drawn.js';

const deepCard = (depth: number): string =>
  `{"type":"AdaptiveCard","body":[{"type":"TextBlock","text":"a"}],"x":${'['.repeat(depth - 1)}1${']'.repeat(depth - 1)}}`;
const envelope = (content: string): object => ({
  attachments: [{ contentType: 'application/vnd.microsoft.card.adaptive', content }],
});

describe('JSON inside a string', () => {
  it('has the nesting limit of any other JSON', () => {
    assert.equal(drawn(envelope(deepCard(64))).summary, 'a');
    for (const depth of [65, 4500, 100_000]) {
      assert.throws(() => convert(envelope(deepCard(depth))), {
        code: 'bad-request',
        message: 'The JSON is nested more than 64 deep.',
      });
    }
  });

  it('is masked whole in the log when it is too deep to search', () => {
    assert.deepEqual(maskSecrets(envelope(deepCard(100_000))), envelope(MASK));
  });

  it('is masked whole in the log when it is in too many strings', () => {
    let content = '{"token":"hunter2"}';
    for (let layer = 0; layer < 100; layer++)
      content = `{"content":"${content.replaceAll('\\', '\\u005c').replaceAll('"', '\\u0022')}"}`;
    const shown = JSON.stringify(maskSecrets({ content }));
    assert.ok(shown.includes(MASK) && !shown.includes('hunter2'));
  });

  it('stays text in an Azure alert when it is too deep', () => {
    const extra = `${'['.repeat(1900)}1${']'.repeat(1900)}`;
    const { card } = drawn({ data: { essentials: { alertRule: 'a' }, alertContext: { extra } } });
    assert.ok(JSON.stringify(card).includes(extra));
  });
});
