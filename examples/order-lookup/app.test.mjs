import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { testApp } from 'hookline/testing';
import app from './app.mjs';

let teams;
before(async () => (teams = await testApp(app)));
after(() => teams.stop());

for (const door of ['bot', 'webhook']) {
  test(`${door}: shows an order with its lines`, async () => {
    const { text } = await teams[door].say('order so123456');
    assert.match(text, /Order SO123456[^]*Picking[^]*400 × Hex bolt/);
  });

  test(`${door}: says when there is no such order`, async () => {
    assert.equal((await teams[door].say('order “SO 1”')).text, 'There is no order SO 1.');
  });

  test(`${door}: explains a wrong call`, async () => {
    assert.match((await teams[door].say('order')).text, /Usage: order <number>/);
  });
}

test('bot: expedites an order', async () => {
  const order = await teams.bot.say('order SO123456');
  assert.match((await order.press('Expedite')).text, /Expedited by\nMember[^]*warehouse/);
});
