// Almost any pair of high bytes is some character in these encodings, but seldom a frequent one.
// The lists hold the frequent ones of everyday writing and of notifications.

const CHINESE =
  '，。：！？、（）【】；的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于' +
  '着下自之年过发后作里用道行所然家种事成方多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心' +
  '本前开但因只从想实日者意无力它与长把机十第公此已工使情明性知全三又关点正业外将两高间由问很最重并物手' +
  '应向头文体相见被利什二等产或新己制身果加月话合回特代内信表化给世位次度门任常先海通教原东提立及比员解' +
  '水名真处各入几口认条平系气题活更别打变四总何电数安少报才结反受目太量再感建务做接必场件计管期市直资命' +
  '金指许统区保至队形便空决治展科司五基书非则白界达光放强即像难且权完设式色路记品告类求据程北边张该交规' +
  '万取格望觉术领共确传师观清今切院让识候带导运步改收根造言联持组每车极服快办议元证近失转令准布始存未远' +
  '台单具字流备连调深商算质团集百需价华城级整离况请技际约示复息究线断满视消越器容照须增写称企功包片委查' +
  '易早除找装显标图引首局突专费号尽另周较注语仅考落随选列响推势参希众构房半节投某案维划致态护项状您监控' +
  '警错误败异障份库磁盘网络署测试版更载超停止启检恢严户登录订付款审批码志执率负群端址编译步邮户钟秒午足';

const JAPANESE =
  '日一国会人年大十二本中長出三同時事自行社見月分議後前生連五発間対上部東者地合市業内相方四定今回新場金' +
  '員入選立開手力問高代明実円関決子動京全目表戦経通外最言現理調体化田当主題下首意法不来作性的要用制度務' +
  '強気小成期公持野取都和統以機平総加思家話世受区領多続進正安設保改数記初指権支産点報書済活原先共得解名' +
  '交資予向際査面委告文反元重近千考判認画売利組知案信策集在件別物側任引使求所次水半品昨論計増係感特情投' +
  '示変打基各始直確必位置流格有過放常状営職証断消規害配備終果残能量検完了失敗功障警異処接停止起復旧視容' +
  '負荷超更構築試験環境番号値録請承知緊急注注文再削除送監象細詳足可応答率働稼程結終未無秒夜朝週客様願';

const KOREAN =
  '이다는의에을를하가고지한로기서사은도리자대어인시수정아일나적해있들부으전상구제주보것라과만스장소게성' +
  '동그원화여우연위국내면경신었문비요중공계습니없세마회개학무오했관조생실와미용유업발치되러거방모까결행' +
  '선간물통안분음식체된할합됩됐았였입않트터드프버크디포배백완료패류애알림점검작데베네워메서청확필사량족' +
  '초과복재종응답빌테스성공감율률접속연처등록변삭추새운영환상태단계금액문건고객승님파전송준긴급심각현시' +
  '후번월년녕십바랍주세요및더또때말명반본산설야약역예외임저증진집차최출품함항호활레션템토코그램목표력';

const FREQUENT = 3;
const INFREQUENT = -1;
const FOREIGN = -6;

/** One character alone says nothing: `’s` is a kanji in Shift-JIS. */
const RUN = /[^\0-\x7f]{2,}/g;
const UNDECODED = /[\uFFFD\uE000-\uF8FF]/g;

export const chineseEvidence = evidenceOf(
  new RegExp(`[${CHINESE}]`),
  /[\u4e00-\u9fff\u2010-\u2026\u3000-\u303f\uff01-\uff5e]/,
);
export const japaneseEvidence = evidenceOf(
  new RegExp(`[ぁ-んァ-ヶー、。「」${JAPANESE}]`),
  /[\u4e00-\u9fff\u2010-\u266f\u3000-\u303f・\uff01-\uff9f]/,
);
export const koreanEvidence = evidenceOf(
  new RegExp(`[${KOREAN}]`),
  /[가-힣\u2010-\u266f\u3000-\u303f\uff01-\uff5e]/,
);

function evidenceOf(frequent: RegExp, native: RegExp): (text: string) => number {
  return (text) => {
    let bits = (text.match(UNDECODED)?.length ?? 0) * FOREIGN;
    // Each counts once, so that a repeated accident does not add up.
    for (const character of new Set(text.match(RUN)?.join('')))
      bits += frequent.test(character) ? FREQUENT : native.test(character) ? INFREQUENT : FOREIGN;
    return bits;
  };
}
