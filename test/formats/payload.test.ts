import assert from 'node:assert/strict';
import { deflateSync, gzipSync } from 'node:zlib';
import { parsePayload } from '../../src/formats/payload.js';
import { decompress } from '../../src/net/compression.js';

const FORM = { contentType: 'application/x-www-form-urlencoded' };
const JSON_TEXT = '{"text":"café – 5 €"}';
const parse = (body, { contentType, contentEncoding } = {}) =>
  parsePayload(decompress(Buffer.from(body), contentEncoding), contentType).value;

describe('reading a body', () => {
  const sameAsClean = {
    'a byte-order mark': [`\uFEFF${JSON_TEXT}`],
    'UTF-16': [Buffer.from(`\uFEFF${JSON_TEXT}`, 'utf16le')],
    'UTF-16 with no mark': [Buffer.from(JSON_TEXT, 'utf16le')],
    'big-endian UTF-16': [Buffer.from(`\uFEFF${JSON_TEXT}`, 'utf16le').swap16()],
    'Windows-1252 that claims to be UTF-8': [
      Buffer.from('{"text":"caf\xe9 \x96 5 \x80"}', 'latin1'),
      { contentType: 'application/json; charset=utf-8' },
    ],
    'UTF-8 with one Windows-1252 byte': [
      Buffer.from('{"text":"caf\xc3\xa9 \x96 5 \xe2\x82\xac"}', 'latin1'),
    ],
    gzip: [gzipSync(JSON_TEXT)],
    deflate: [deflateSync(JSON_TEXT), { contentEncoding: 'deflate' }],
    'JSON labelled as a form': [JSON_TEXT, FORM],
    'payload= in a form': [`token=1&payload=${encodeURIComponent(JSON_TEXT)}`, FORM],
    'payload= that is not encoded': [`payload=${JSON_TEXT}`],
    'form fields': [`text=${encodeURIComponent('café – 5 €')}`, FORM],
    'plain text': ['café – 5 €\n', FORM],
    'single quotes, comments and a trailing comma': [
      "// it's a card\n{'text': /* \" */ 'café – 5 €',}",
    ],
    'the quotes that cmd.exe leaves on': [`'${JSON_TEXT}'`],
    'JSON that was serialised twice': [JSON.stringify(JSON_TEXT)],
  };
  for (const [name, [body, labels]] of Object.entries(sameAsClean)) {
    it(`takes ${name}`, () => assert.deepEqual(parse(body, labels), { text: 'café – 5 €' }));
  }

  it('keeps raw newlines, lone backslashes and long ids as they were written', () => {
    assert.deepEqual(
      parse('{"a":"x\r\n\ty", "b":"C:\\users\\data\\*", "c":9007199254740993, "d":True}'),
      {
        a: 'x\r\n\ty',
        b: 'C:\\users\\data\\*',
        c: '9007199254740993',
        d: true,
      },
    );
  });

  it('uses a declared charset when the bytes are not UTF-8', () => {
    assert.deepEqual(
      parse([0xcf, 0xf0, 0xe8], { contentType: 'text/plain; charset=windows-1251' }),
      { text: 'При' },
    );
  });

  it('takes a log line in brackets for text', () => {
    assert.deepEqual(parse('[ERROR] disk full'), { text: '[ERROR] disk full' });
  });

  it('gives the line and column of broken JSON, as it was sent', () => {
    assert.throws(
      () => parse('{\n  "a": "x\ny\\q" "b": 1}'),
      /Broken JSON at line 3, column 6: invalid character/,
    );
    assert.throws(() => parse('{"text": "x"'), /line 1, column 13: invalid end of input/);
  });

  it('refuses deep nesting, and what unpacks to more than 1 MB', () => {
    const nested = (depth) => `${'{"a":'.repeat(depth)}1${'}'.repeat(depth)}`;
    assert.ok(parse(nested(64)));
    for (const depth of [65, 100_000])
      assert.throws(() => parse(nested(depth)), /nested more than 64/);
    assert.throws(() => parse(gzipSync(Buffer.alloc(1024 * 1024 + 1, 'a'))), { code: 'too-large' });
    assert.throws(() => parse(gzipSync(JSON_TEXT).subarray(0, 12)), /not valid gzip/);
  });
});
