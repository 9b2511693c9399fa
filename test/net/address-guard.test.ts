import assert from 'node:assert/strict';
import { isPublicAddress, objectionTo, parseAllowList } from '../../src/net/address-guard.js';

const judge = (url, allowed = [], address?) =>
  objectionTo(new URL(url), parseAllowList(allowed), address) ?? 'allowed';

describe('the address guard', () => {
  it('knows which addresses are public', () => {
    const hidden = [
      '127.0.0.1',
      '0.0.0.0',
      '10.1.2.3',
      '172.16.0.1',
      '192.168.1.1',
      '169.254.169.254',
      '100.64.0.1',
      '168.63.129.16',
      '224.0.0.1',
      '255.255.255.255',
      '198.18.0.1',
      '::',
      '::1',
      'fe80::1',
      'fd00::1',
      'fec0::1',
      '::ffff:10.0.0.1',
      '::a00:1',
      '64:ff9b::a00:1',
      '2002:a00:1::',
    ];
    assert.deepEqual(hidden.filter(isPublicAddress), []);
    const open = ['93.184.216.34', '172.32.0.1', '2606:2800:220:1::1', '::ffff:93.184.216.34'];
    assert.deepEqual(open.filter(isPublicAddress), open);
  });

  it('wants https and a public address, however the address is spelt', () => {
    assert.equal(judge('https://api.example', [], '93.184.216.34'), 'allowed');
    assert.match(judge('https://api.example', [], '10.0.0.1'), /private/);
    assert.match(judge('http://api.example'), /https/);
    assert.match(judge('ftp://api.example', ['api.example']), /not a web address/);
    for (const host of ['2130706433', '0x7f.1', '[::ffff:7f00:1]', 'user@127.1'])
      assert.match(judge(`https://${host}/`), /private/);
  });

  it('opens only the listed hosts and ranges', () => {
    const allowed = ['ERP.example', '*.corp.example:8080', '10.1.0.0/16', '::1'];
    const cases = [
      ['http://erp.example', '192.168.0.1', true],
      ['http://noterp.example', '192.168.0.1', false],
      ['http://a.corp.example:8080', '192.168.0.1', true],
      ['http://a.corp.example:22', '192.168.0.1', false],
      ['http://evilcorp.example:8080', '192.168.0.1', false],
      ['http://any.example', '10.1.9.9', true],
      ['http://any.example', '10.2.0.1', false],
      ['http://any.example', '93.184.216.34', false],
      ['http://[::1]', undefined, true],
    ];
    for (const [url, address, opens] of cases)
      assert.equal(judge(url, allowed, address) === 'allowed', opens, `${url} at ${address}`);
    assert.throws(() => parseAllowList(['10.0.0.0/99']), /no host name/);
  });
});
