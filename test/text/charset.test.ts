import assert from 'node:assert/strict';
import { parsePayload } from '../../src/formats/payload.js';
import { guessEncoding } from '../../src/text/guess-encoding.js';

const SURE: [encoding: string, text: string, hex: string][] = [
  [
    'Windows-1251',
    'Резервное копирование завершено',
    'd0e5e7e5f0e2edeee520eaeeefe8f0eee2e0ede8e520e7e0e2e5f0f8e5edee',
  ],
  ['Windows-1251', 'Сервер недоступен', 'd1e5f0e2e5f020ede5e4eef1f2f3efe5ed'],
  ['Windows-1251', 'ОШИБКА СЕРВЕРА', 'ced8c8c1cac020d1c5d0c2c5d0c0'],
  ['Windows-1251', 'Диск C: заполнен на 95%', 'c4e8f1ea20433a20e7e0efeeebede5ed20ede020393525'],
  ['Windows-1251', 'Збірку завершено успішно', 'c7e1b3f0eaf320e7e0e2e5f0f8e5edee20f3f1efb3f8edee'],
  ['Windows-1251', 'Привет, мир', 'cff0e8e2e5f22c20ece8f0'],
  [
    'KOI8-R',
    'Резервное копирование завершено',
    'f2c5dac5d2d7cecfc520cbcfd0c9d2cfd7c1cec9c520dac1d7c5d2dbc5cecf',
  ],
  ['GBK', '数据库备份已完成', 'cafdbeddbfe2b1b8b7ddd2d1cdeab3c9'],
  [
    'GBK',
    '服务器磁盘空间不足，请尽快处理',
    'b7fecef1c6f7b4c5c5ccbfd5bce4b2bbd7e3a3acc7ebbea1bfecb4a6c0ed',
  ],
  ['GBK', '部署成功', 'b2bfcaf0b3c9b9a6'],
  ['GBK', '订单 1234 支付失败', 'b6a9b5a5203132333420d6a7b8b6caa7b0dc'],
  [
    'Shift-JIS',
    'バックアップが完了しました',
    '836f8362834e83418362837682aa8aae97b982b582dc82b582bd',
  ],
  ['Shift-JIS', 'ソフトの表示が不可能', '835c8374836782cc955c8ea682aa957389c2945c'],
  ['Shift-JIS', '障害発生', '8fe18a5194ad90b6'],
  ['Shift-JIS', '明日の予定表', '96be93fa82cc975c92e8955c'],
  ['EUC-KR', '백업이 완료되었습니다', 'b9e9bef7c0cc20bfcfb7e1b5c7befabdc0b4cfb4d9'],
  ['EUC-KR', '서버 장애 발생', 'bcadb9f620c0e5bed620b9dfbbfd'],
  ['EUC-KR', '디스크 사용량 95% 초과', 'b5f0bdbac5a920bbe7bfebb7ae2039352520c3cab0fa'],
  ['EUC-KR', '배포 성공', 'b9e8c6f720bcbab0f8'],
];
const WESTERN: [text: string, hex: string][] = [
  [
    'Größe überschritten: Änderung nötig',
    '4772f6df6520fc62657273636872697474656e3a20c46e646572756e67206ef6746967',
  ],
  ['L’été à Orléans, déjà créé', '4c92e974e920e0204f726ce9616e732c2064e96ae0206372e9e9'],
  ['it’s “Done” – don’t worry…', '697492732093446f6e6594209620646f6e927420776f72727985'],
  [
    'Ação não concluída, informações',
    '41e7e36f206ee36f20636f6e636c75ed64612c20696e666f726d61e7f56573',
  ],
  ['ÄÖÜ äöüß', 'c4d6dc20e4f6fcdf'],
  ['àéèìòù', 'e0e9e8ecf2f9'],
  ['áéíóú ñ ¿¡', 'e1e9edf3fa20f120bfa1'],
  ['Þjóðin á Íslandi', 'de6af3f0696e20e120cd736c616e6469'],
  ['Hyvää päivää, käyttäjä', '487976e4e42070e46976e4e42c206be4797474e46ae4'],
  ['é', 'e9'],
  ['æøå ÆØÅ', 'e6f8e520c6d8c5'],
  ['25°C ±2 ½ ©®', '3235b04320b13220bd20a9ae'],
  ['éèêë àâä ïî ôö ùûü', 'e9e8eaeb20e0e2e420efee20f4f620f9fbfc'],
];
const OTHERS: Record<string, string> = {
  cp1253:
    'c720e4e7ece9eff5f1e3dfe120e1edf4e9e3f1dcf6f9ed20e1f3f6e1ebe5dfe1f220efebefeaebe7f1fee8e7eae5',
  cp1255: 'e4e2e9e1e5e920e4e5f9eced20e1e4f6ece7e420e1f9f8fa20e4f8e0f9e9',
  cp1256: 'cae320c7e1e4d3ce20c7e1c7cdcaedc7d8ed20c8e4ccc7cd',
  cp1250: '5a61bff3b3e62067ea9c6cb9206a619ff1',
  big5: 'b8eaaec6ae77b3c6a5f7a477a7b9a6a8a141bdd0c0cbac64',
  euc_jp: 'a5d0a5c3a5afa5a2a5c3a5d7a4acb4b0cebba4b7a4dea4b7a4bf',
  cp874: 'cad3c3cda7a2e9cdc1d9c5e0cac3e7a8e1c5e9c7',
};

const FORM = 'application/x-www-form-urlencoded';
const jsonOf = (hex: string): Buffer =>
  Buffer.concat([Buffer.from('{"text":"'), Buffer.from(hex, 'hex'), Buffer.from('"}')]);
const formOf = (hex: string): Buffer => Buffer.from(`text=${hex.replace(/../g, '%$&')}`);

describe('a body that is not UTF-8', () => {
  for (const [encoding, text, hex] of SURE) {
    it(`is guessed to be ${encoding}: ${text}`, () => {
      for (const { value, notes } of [
        parsePayload(jsonOf(hex)),
        parsePayload(jsonOf(hex), 'application/json; charset=utf-8'),
        parsePayload(formOf(hex), FORM),
      ]) {
        assert.deepEqual(value, { text });
        assert.match(notes.join(), new RegExp(`guessed: ${encoding}`));
      }
    });
  }

  for (const [text, hex] of WESTERN)
    it(`stays Western: ${text}`, () => assert.deepEqual(parsePayload(jsonOf(hex)).value, { text }));

  for (const [name, hex] of Object.entries(OTHERS))
    it(`is not mistaken when it is ${name}`, () =>
      assert.equal(guessEncoding(jsonOf(hex)), undefined));

  it('is read as asked, with no note, and whatever its header says', () => {
    for (const [body, type] of [
      [jsonOf('955c'), 'text/plain; charset=gbk'],
      [formOf('955c'), FORM],
    ] as const) {
      const { value, notes } = parsePayload(body, type, 'shift_jis');
      assert.deepEqual([value, notes], [{ text: '表' }, []]);
    }
  });

  it('keeps UTF-8 that has a stray byte', () => {
    const hex = `${Buffer.from('数据库备份已完成 ').toString('hex')}96`;
    assert.deepEqual(parsePayload(jsonOf(hex)).value, { text: '数据库备份已完成 –' });
  });
});
