import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { readFeed } from '../../src/formats/feed/read-feed.js';

const read = (body, more = {}) =>
  readFeed({
    bytes: Buffer.from(body),
    url: 'https://blog.test/a/feed',
    seen: '[]',
    secrets: [],
    ...more,
  });
const rss = (...items) => {
  const tags = (item) => Object.entries(item).map(([name, text]) => `<${name}>${text}</${name}>`);
  const listed = items.map((item) => `<item>${tags(item).join('')}</item>`);
  return `<rss version="2.0"><channel><title>Blog</title>${listed.join('')}</channel></rss>`;
};

/** The titles that each later version of a feed adds. */
function news(first, ...versions) {
  let { seen } = read(rss(...first));
  return versions.map((items) => {
    const result = read(rss(...items), { seen });
    seen = result.seen;
    return result.entries.map(({ title }) => title).join();
  });
}

describe('reading a feed', () => {
  it('knows an edited entry by its id, its link, its title or its text', () => {
    for (const kept of [{ guid: '1' }, { link: '/1' }, { description: 'Same' }])
      assert.deepEqual(news([{ ...kept, title: 'a' }], [], [{ ...kept, title: 'A!' }]), ['', '']);
    assert.deepEqual(news([{ title: 'a', description: '1' }], [{ title: 'a', description: '2' }]), [
      '',
    ]);
  });

  it('tells apart entries that share a link, an id or a title', () => {
    for (const shared of [{ link: '/status' }, { guid: 'same' }]) {
      const [a, b, c] = ['a', 'b', 'c'].map((title) => ({ ...shared, title }));
      assert.deepEqual(news([a], [b, a], [c, b], [a, c, c]), ['b', 'c', '']);
    }
    const daily = (day) => ({ title: 'OK', pubDate: `${day} Jan 2026 10:00 CET` });
    assert.deepEqual(news([daily(1)], [daily(2)]), ['OK']);
    assert.deepEqual(news([{ guid: 1, title: 'OK' }], [{ guid: 2, title: 'OK' }]), ['OK']);
  });

  it('puts the oldest first, by date or by the end at which the feed grows', () => {
    const [a, b, c] = ['a', 'b', 'c'].map((title) => ({ title }));
    assert.deepEqual([news([a], [c, b, a]), news([a], [a, b, c])], [['b,c'], ['b,c']]);
    const dated = (entry, hour) => ({ ...entry, pubDate: `Mon, 05 Jan 2026 0${hour}:00:00` });
    assert.deepEqual(news([], [dated(b, 2), dated(c, 3), dated(a, 1)]), ['a,b,c']);
  });

  it('reads past a stray < and a DOCTYPE that an entry only speaks of', () => {
    const items = [{ title: '1 < 2' }, { title: '<![CDATA[Write <!DOCTYPE if a < b]]>' }];
    assert.deepEqual(news([], items), ['Write <!DOCTYPE if a < b,1 < 2']);
  });

  it('dates an RSS item by Atom’s element', () => {
    const feed = rss({ title: 'a', 'a10:updated': '2026-01-02T00:00:00Z' });
    const { entries } = read(feed.replace('<rss', '<rss xmlns:a10="http://www.w3.org/2005/Atom"'));
    assert.equal(entries[0].date, '2026-01-02T00:00:00.000Z');
  });

  it('passes over a page’s link that has no address', () => {
    const link = (href) => `<link rel="alternate" type="application/rss+xml" href="${href}">`;
    assert.deepEqual(read(link('') + link('/rss')), { link: 'https://blog.test/rss' });
  });

  it('reads Atom and JSON Feed, with their relative links', () => {
    const [atom] = read(`<feed xmlns="http://www.w3.org/2005/Atom" xml:base="/b/"><entry><id>1</id>
      <title>Vec&lt;T&gt;</title><link rel="self" href="no"/><link href="one"/><author><name>Ada</name></author>
      <content type="html">&lt;p>Hi&lt;/p>&lt;script>x&lt;/script>&lt;img src="p.png">there</content></entry></feed>`).entries;
    assert.deepEqual(
      [atom.title, atom.url, atom.image, atom.excerpt, atom.author],
      ['Vec<T>', 'https://blog.test/b/one', 'https://blog.test/b/p.png', 'Hi there', 'Ada'],
    );
    const items = [{ id: 1, url: 'javascript:1', content_text: 'a <b>', tags: ['x'] }];
    const [json] = read(
      JSON.stringify({ version: 'https://jsonfeed.org/version/1.1', title: 'J', items }),
    ).entries;
    assert.deepEqual([json.url, json.excerpt, json.categories], [undefined, 'a <b>', ['x']]);
  });

  it('reads each encoding alike', () => {
    const xml = rss({ title: 'Да' });
    const cyrillic = `<?xml version="1.0" encoding="windows-1251"?>${rss({ title: '\xc4\xe0' })}`;
    const bodies = [
      `\uFEFF\n${xml}`,
      Buffer.from(`\uFEFF${xml}`, 'utf16le'),
      gzipSync(xml),
      Buffer.from(cyrillic, 'latin1'),
    ];
    for (const body of bodies)
      assert.equal(read(body, { contentType: 'text/xml; charset=utf-8' }).entries[0].title, 'Да');
  });

  it('expands no entity, and bounds what it takes', () => {
    const doctype = '<!DOCTYPE rss [<!ENTITY a "boom"><!ENTITY b SYSTEM "notes.txt">]>';
    assert.equal(read(doctype + rss({ title: '&a;&b;' })).entries[0].title, '&a;&b;');
    assert.throws(() => read(gzipSync(Buffer.alloc(6 * 2 ** 20))), /larger than 5 MB/);
    assert.throws(() => read(rss({ title: 'a' }).replace(/<\/item>.*/, '')), /not a whole/);
    const { entries, skipped } = read(
      rss(...Array.from({ length: 1002 }, (_, title) => ({ title }))),
    );
    assert.deepEqual([entries.length, skipped], [1000, 2]);
  });
});
