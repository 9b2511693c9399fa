import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { Webhook } from 'standardwebhooks';
import { readSettings } from '../../../src/config/settings.js';
import { DAY } from '../../../src/runtime/clock.js';
import { packagePath } from '../../../src/runtime/package-info.js';
import { prune } from '../../../src/store/retention.js';
import { rewriteAlert } from '../../support/alerts.js';
import { buttonsOf } from '../../support/buttons.js';
import { eventually } from '../../support/eventually.js';
import { onBothEngines } from '../../support/postgres.js';
import { startServer } from '../../support/server.js';
import { ADMIN_TOKEN, World } from '../../support/world.js';

const MB = 1024 * 1024;
const PNG = readFileSync(packagePath('appPackage/color.png'));
const MULTIPART = { 'content-type': 'multipart/form-data; boundary=edge' };

const field = (name, content) => [`name="${name}"`, content];
const file = (filename, content, name = 'file') => [
  `name="${name}"; filename="${filename}"`,
  content,
];
const form = (...parts) =>
  Buffer.concat(
    [
      ...parts.flatMap(([head, content]) => [
        `--edge\r\nContent-Disposition: form-data; ${head}\r\n\r\n`,
        content,
        '\r\n',
      ]),
      '--edge--\r\n',
    ].map((piece) => Buffer.from(piece)),
  );
const linksIn = (value) => JSON.stringify(value).match(/http:[^"]+?\/files\/[0-9a-f]{32}/g) ?? [];
const bytesAt = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());
/** Aborts a download. `fetch` would then open an idle connection, which delays the shutdown. */
const giveUpOn = async (url) => (await once(get(url), 'response'))[0].destroy();

let world, hook;
const post = (...parts) => world.post(hook, form(...parts), MULTIPART);
const shown = async (...parts) => (await world.deliver(hook, form(...parts), MULTIPART)).at(-1);
const rows = (table) => world.service.store.database.sql.selectFrom(table).selectAll().execute();
const route = async (...routes) =>
  assert.equal((await world.api('PATCH', `/hooks/${hook.id}`, { routes })).status, 200);

onBothEngines('stored files', (envOf) => {
  beforeEach(async function () {
    world = await World.start({ ...(await envOf(this)), HOOKLINE_HOOK_QUOTA_MB: '4' });
    hook = await world.addHook();
  });
  const pruneAfter = (days) =>
    prune(
      world.service.store.database.sql,
      { ...readSettings(world.env), retention: DAY, buttonLifetime: DAY },
      { now: () => world.clock.now() + days * DAY, sleep: async () => undefined } as never,
      new AbortController().signal,
    );

  it('shows a picture, links other files, and serves only the picture inline', async () => {
    const page = Buffer.concat([Buffer.from('<script>a secret</script>'), randomBytes(2 * MB)]);
    const message = await shown(
      field('text', 'Nightly'),
      file('chart.bin', PNG),
      file('отчёт_1.png', page),
    );
    assert.match(JSON.stringify(message), /Nightly.*"Image".*allowExpand.*отчёт_1\.png.*2\.0 MB/);
    const [picture, download] = linksIn(message);
    assert.ok((await bytesAt(picture)).equals(PNG) && (await bytesAt(download)).equals(page));
    assert.equal(
      (await fetch(picture, { method: 'HEAD' })).headers.get('content-type'),
      'image/png',
    );

    const { headers } = await fetch(download, { method: 'HEAD' });
    assert.equal(headers.get('content-type'), 'application/octet-stream');
    assert.equal(headers.get('content-length'), String(page.length));
    assert.equal(headers.get('x-content-type-options'), 'nosniff');
    assert.match(headers.get('content-security-policy'), /sandbox/);
    assert.match(
      decodeURIComponent(headers.get('content-disposition')),
      /^attachment;.*''отчёт_1\.png$/,
    );

    const [{ id }] = await world.log(hook);
    const logged = await world.api('GET', `/hooks/${hook.id}/messages/${id}`);
    assert.deepEqual(linksIn(logged.body.cards), [picture, download]);
    assert.ok(!JSON.stringify(world.logLines).includes(picture.slice(-32)));
    assert.ok((await rows('file_chunks')).every(({ content }) => !content.includes('a secret')));
  });

  it('stores files once for all copies, until the last of those has gone', async () => {
    await route({ when: {}, channels: [world.alerts.id, world.general.id] });
    const body = form(file('a.png', PNG));
    await Promise.all(
      [1, 2].map(() => world.post(hook, body, { ...MULTIPART, 'idempotency-key': 'a' })),
    );
    await world.drained(hook);
    const [first] = await rows('messages').then((all) => all.filter((row) => row.upload_id));
    const { sql } = world.service.store.database;
    await sql
      .updateTable('messages')
      .set({ settled_at: world.clock.now() + 10 * DAY })
      .where('id', '=', first.id)
      .execute();
    await pruneAfter(5);
    assert.deepEqual([(await rows('messages')).length, (await rows('files')).length], [1, 1]);
    await pruneAfter(20);
    assert.deepEqual([await rows('files'), await rows('file_chunks')], [[], []]);
    assert.equal((await rows('hooks'))[0].stored_bytes, 0);
  });

  it('keeps to the quota, and stores nothing of a refused or a dropped post', async () => {
    const big = file('big.bin', Buffer.alloc(1.5 * MB));
    const links = [];
    for (let count = 0; count < 3; count++) links.push(...linksIn(await shown(big)));
    const statuses = links.map(async (url) => (await fetch(url, { method: 'HEAD' })).status);
    assert.deepEqual(await Promise.all(statuses), [404, 200, 200]);

    await world.api('PATCH', `/hooks/${hook.id}`, { paused: true });
    const answers = [await post(big), await post(big), await post(big), await post(big, big, big)];
    assert.deepEqual(
      answers.map(({ status }) => status),
      [200, 200, 503, 413],
    );
    await route({ when: {}, drop: true });
    assert.equal((await post(big)).status, 200);
    assert.equal((await rows('files')).length, 2);
  });

  it('keeps an alert’s picture for its redraw', async () => {
    const alerts = [{ status: 'firing', fingerprint: 'a', labels: { alertname: 'Disk' } }];
    const payload = JSON.stringify({ groupKey: 'g', status: 'firing', alerts });
    const [link] = linksIn(await shown(field('payload', payload), file('a.png', PNG)));
    await world.api('PATCH', `/hooks/${hook.id}`, { paused: true });
    const { store } = world.service;
    const [{ id }] = await rows('alerts');
    await rewriteAlert(world, hook.id, id, (alert) => alert);
    const [original, redraw] = (await rows('messages')).sort((a, b) => a.seq - b.seq);
    await store.database.sql
      .updateTable('messages')
      .set({ settled_at: 0 })
      .where('id', '=', original.id)
      .execute();
    await pruneAfter(0);
    assert.deepEqual(
      (await rows('messages')).map((row) => row.id),
      [redraw.id],
    );
    assert.ok((await bytesAt(link)).equals(PNG));
  });

  it('deletes the files of a removed hook', async () => {
    const [link] = linksIn(await shown(file('a.png', PNG)));
    await world.api('DELETE', `/hooks/${hook.id}`);
    await eventually(async () => (await rows('file_chunks')).length === 0);
    assert.equal((await fetch(link)).status, 404);
  });
});

describe('multipart forms', () => {
  beforeEach(async () => {
    world = await World.start();
    hook = await world.addHook();
  });
  const preview = async (body, headers = MULTIPART) => {
    const response = await fetch(`${world.url}/api/v1/hooks/${hook.id}/preview`, {
      method: 'POST',
      headers: { ...headers, authorization: `Bearer ${ADMIN_TOKEN}` },
      body,
    });
    return response.text();
  };

  it('reads forms as senders write them', async () => {
    const word = `=?utf-8?B?${Buffer.from('größe.txt').toString('base64')}?=`;
    for (const [body, expected, headers] of [
      [form(file('a.png', PNG)), /"url":"data:image\/png;base64,iVBOR/],
      [form(['name=text', 'Hi'], [`name=f; filename="${word}"`, 'x']), /Hi.*größe\.txt.*1 byte/],
      [
        form([`name=f; filename="${word}"; filename*=utf-8''gr%C3%B6%C3%9Fe.txt`, '']),
        /größe\.txt.*0 bytes/,
      ],
      [form(file('text', 'From requests', 'text')), /"text":"From requests"/],
      [form(file('card.json', '{title:"Loose"}', 'payload')), /"text":"Loose"/],
      [form(file('C:\\\\logs\\\\a \\"b\\"\u202e.log', 'x')), /\[a \\"b\\"\.log\]/],
      [form(file(`${'x'.repeat(999)}.log`, 'x')), /\[x{99}…x{16}\.log\]/],
      [form(field('text', Buffer.from('Gr\xfc\xdfe aus K\xf6ln', 'latin1'))), /Grüße aus Köln/],
      [form(field('host', 'db-1'), field('load', '7'), file('', '')), /db-1/],
      [
        form(field('text', 'No boundary')),
        /"text":"No boundary"/,
        { 'content-type': 'multipart/form-data' },
      ],
      ['{"text":"Mislabelled"}', /"text":"Mislabelled"/],
    ])
      assert.match(await preview(body, headers), expected);
    assert.deepEqual(await rows('files'), []);
  });

  it('puts a file where attachment:// names it, and not again below', async () => {
    const payload = {
      text: '![shot](attachment://my_shot.png) after',
      attachments: [{ id: 0, filename: 'my shot.png' }],
    };
    const message = await shown(
      field('payload_json', JSON.stringify(payload)),
      file('tmp1', PNG, 'files[0]'),
    );
    assert.equal(linksIn(message).length, 1);
    assert.match(JSON.stringify(message), /\/files\/.*after/);
  });

  it('takes Discord’s form, with a picture inside an embed', async () => {
    const embeds = [
      { title: 'Front door', image: { url: 'attachment://a.png' }, footer: { text: 'Camera 2' } },
    ];
    const payload = field('payload_json', JSON.stringify({ content: 'Motion', embeds }));
    const message = await shown(payload, file('a.png', PNG, 'files[0]'));
    assert.equal(linksIn(message).length, 1);
    assert.match(JSON.stringify(message), /Front door.*\/files\/.*Camera 2/);
  });

  it('refuses a faulty payload beside a file, and several files in one part', async () => {
    const asked = [field('question', 'Ship?'), field('choices', 'Yes,Yes')];
    assert.match((await post(...asked, file('a.png', PNG))).text, /^choices: must all differ/);
    const nested = ['name="f"\r\nContent-Type: multipart/mixed; boundary=in', '--in\r\n\r\n--in--'];
    assert.match((await post(nested)).text, /several files in one part/);
    assert.deepEqual(await rows('files'), []);
  });

  it('takes a question’s choices as repeated fields or as JSON', async () => {
    for (const choices of [['Yes', 'No'], ['["Yes","No"]']]) {
      const fields = choices.map((choice) => field('choices', choice));
      const buttons = buttonsOf(await shown(field('question', 'Ship?'), ...fields));
      assert.deepEqual(
        buttons.map(({ title }) => title),
        ['Yes', 'No'],
      );
    }
  });

  it('does not take the start of a longer name for a file’s', async () => {
    const message = await shown(field('text', 'See attachment://a.log.1'), file('a.log', 'x'));
    assert.match(JSON.stringify(message), /attachment:\/\/a\.log\.1/);
  });

  it('names the cause of a refusal', async () => {
    const small = file('a', 'x');
    for (const [body, status, cause] of [
      [form(file('a', Buffer.alloc(10 * MB))), 413, /files, is larger than 10 MB/],
      [form(field('text', 'x'.repeat(MB + 1))), 413, /text is larger than 1 MB/],
      ['x'.repeat(MB + 1), 413, /body is larger than 1 MB/],
      [form(...Array(11).fill(small)), 413, /more than 10 files/],
      [form(...Array(101).fill(field('a', 'b'))), 413, /more than 100 parts/],
      [form(small).subarray(0, -10), 400, /closing boundary/],
      ['--edge\r\nContent-Type: text/plain\r\n\r\nx\r\n--edge--', 400, /Content-Disposition/],
      ['--edge\r\nContent-Disposition: form-data; name=a\r\n--edge--', 400, /empty line/],
      [form(field('payload', '{"text":'), small), 400, /line 1/],
    ]) {
      const answer = await world.post(hook, body, MULTIPART);
      assert.equal(answer.status, status, answer.text);
      assert.match(answer.text, cause);
    }
    assert.deepEqual(await rows('files'), []);
  });

  it('takes 10 MB of unknown length, and serves it to many at once', async () => {
    const content = randomBytes(10 * MB - 200);
    const body = new Blob([form(file('dump', content))]).stream();
    const answer = await fetch(hook.url, {
      method: 'POST',
      headers: MULTIPART,
      body,
      duplex: 'half',
    } as never);
    assert.equal(answer.status, 200);
    await world.drained(hook);
    const [link] = linksIn(world.messages());
    // More than the budget has room for: those that give up must leave theirs to the last.
    await Promise.all(Array.from({ length: 30 }, () => giveUpOn(link)));
    assert.ok((await bytesAt(link)).equals(content));
  });

  it('checks a signature over the whole form', async () => {
    const { secret } = (await world.api('PUT', `/hooks/${hook.id}/signing-secret`)).body;
    const body = form(file('a', Buffer.from([0xff])));
    const now = new Date();
    const headers = {
      ...MULTIPART,
      'webhook-id': 'a',
      'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
      'webhook-signature': new Webhook(secret).sign('a', now, body),
    };
    assert.equal(
      (await world.post(hook, form(file('a', Buffer.from([0xfe]))), headers)).status,
      401,
    );
    assert.equal((await world.post(hook, body, headers)).status, 200);
  });

  it('sends pictures through Workflows', async () => {
    const flow = await startServer(() => ({ status: 202 }));
    hook = await world.addHook('Flow', null, { workflowUrl: `${flow.url}/workflows/1` });
    await shown(file('a.png', PNG));
    assert.ok((await bytesAt(linksIn(JSON.parse(flow.requests[0].body))[0])).equals(PNG));
  });

  it('keeps every file of a storm', async () => {
    await world.api('PATCH', `/hooks/${hook.id}`, { paused: true });
    for (let count = 0; count < 100; count++)
      await post(field('text', `n${count}`), file('a.png', PNG));
    await world.api('PATCH', `/hooks/${hook.id}`, { paused: false });
    await world.drained(hook);
    assert.ok(world.messages().length < 100);
    assert.equal(new Set(linksIn(world.messages())).size, 100);
  });
});
