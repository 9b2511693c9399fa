/** Russian's and Ukrainian's letters, by how often they are met, with the bits that each counts. */
const LETTERS: [letters: string, bits: number][] = [
  ['оеаиі', 2],
  ['нтсрвл', 1.5],
  ['кмдпуяы', 0.75],
  ['ьгзбч', 0],
  ['йхжшюцёїє', -0.75],
];
const RARE_LETTER = -1.5;
const SOUND_WORD = 2;
const UNSOUND_LETTER = -2;

/** Letters, and the signs that other encodings' letters would turn into. */
const WORD = /(?:[A-Za-z]|[^\0-\x7f\xa0«»„“”‘’–—…№•°])+/g;
const ESCAPE = /\\[nrt]/g;
const ONE_CASE = /^(?:[А-ЯЁІЇЄҐЎ]?[а-яёіїєґў]+|[А-ЯЁІЇЄҐЎ]+)$/;
const VOWEL = /[аеёиоуыэюяіїєъ]/;
const UNSPEAKABLE = /^[ьъы]|[аеиоуыэюяйьъ][ьъы]|[бвгджзклмнпрстфхцчшщ]й|(.)\1\1|[аеиоуыэюя]{4}/;

/** Accented Latin letters read as Cyrillic ones too, but inside Latin words or alone. */
export function cyrillicEvidence(text: string): number {
  const words = new Set(text.replace(ESCAPE, ' ').match(WORD));
  return [...words].reduce((bits, word) => bits + weigh(word), 0);
}

function weigh(word: string): number {
  const letters = word.toLowerCase().match(/[^a-z]/g) ?? [];
  if (word.length === 1) return 0;
  const lower = letters.join('');
  if (!ONE_CASE.test(word) || UNSPEAKABLE.test(lower)) return letters.length * UNSOUND_LETTER;
  // An abbreviation says nothing either way.
  if (!VOWEL.test(lower)) return word.length > 4 ? letters.length * UNSOUND_LETTER : 0;
  if (word.length === 2) return 1;
  return letters.reduce(
    (bits, letter) => bits + (LETTERS.find(([set]) => set.includes(letter))?.[1] ?? RARE_LETTER),
    SOUND_WORD,
  );
}
