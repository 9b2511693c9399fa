/** Text in which `\n` is itself the subject. */
const CODE = [
  // A fence that opens with a spelt break is spelt that way throughout.
  /```\w{0,20}(?:\\r)?\\n[^`]*```/,
  /```[^`]*```|`[^`\n]*`/,
  /<(?:pre|code)>(?!\\[rn])[^<]*/,
  // Strings in a call, an assignment, JSON or a shell's command
  /(?:[(=]|":|\bprintf|\becho(?: -e)?) ?(?:"[^"\n]{0,200}"|'[^'\n]{0,200}')/,
  /(?<!\w)(?:"[^"\s]{0,80}"|'[^'\s]{0,80}')(?!\w)/,
  /\\\\/,
];
const SPELT_BREAK = /(?:\\r)?\\n((?:\\t){0,20})/;
const CODE_OR_BREAK = new RegExp([...CODE, SPELT_BREAK].map(({ source }) => source).join('|'), 'g');
const SPELT_FENCE = /^```\w*(?:\\r)?\\n/;
/** How far to either side a `\n` is judged by. */
const REACH = 100;

const PATH_START = /(?:^|[^\w\\])(?:[a-z]:|%\w+%|\$env:\w+|\.\.?|~|HK\w+:?)\\|\\\\[\w.$?-]/i;
const ENDS_WITH_FILE = /\\[^\\]*\w\.[a-z]\w{0,4}$/i;
const PATTERN_BEFORE = /(?:\\[dswSWDb.]|\[\^?|\\r\?|\.[*+]|\(\?:|[\s(=]\/|\bs\/|(?:^|\s)\^)$/;
const PATTERN_WORD = /\\[dswSWD][+*{]|\[\^|(?:^|[/(])\^|\][+*]\S*\\|\)[+?]\\/;
const PATTERN_AFTER =
  /^(?:[?)\]]|\$(?![\w{(])|\{\d+[,}]|[+*][$)/\\]|\/[gim]*(?:[\s,)]|$)|["'][),;])/;
const STARTS_A_LINE = /^(?:\s|$|[-+] |[#*>|•]|\d+[.)] |(?:\\r)?\\n(?![a-z])|[A-Z]:\\|\\\\)/;
const TALKS_OF_IT =
  /\b(?:an?|the|use|uses|using|with|on|by|of|to|or|as|literal|contains?|character|replaces?|trailing|expected|unexpected) $/i;
const NAMES_AN_ACCOUNT =
  /\b(?:user|username|account|login|owner|by|as|folder|directory)\W{1,3}[\w.-]+$/i;
/** What follows `\n` in usual names of folders and accounts. */
const REST_OF_A_NAME =
  /^(?:ew|ame|otes?|ode|odejs|ode_modules|et|etwork|ginx|pm|uget|ightly|ull)\b/;

const DOMAIN = /(?:^|\W)(?:[A-Z][A-Z\d_-]+|[Cc]orp|[Cc]ontoso|[Dd]omain|ad)$/;
const STATUS =
  /\b(?:OK|ERROR|WARN|WARNING|INFO|ALERT|CRITICAL|FAILED|SUCCESS|PASSED|DONE|UP|DOWN)$/;
const LABEL = /^\w[\w ]{0,20}: /;
const STARTS_A_PHRASE = /^(?:\w+: |(?:a|an|and|all|at|after|in|is|it|on|or|error|everything|you) )/;

type Verdict = 'break' | 'text' | 'unsure';

/** Turns each `\n` that a script failed to make a line break into one. Paths and code stay whole. */
export function withLineBreaks(text: string): string {
  // A lone one at the very end separates no lines.
  if (!text.slice(0, -1).includes('\\n')) return text;
  // Whoever can send a real break has less reason to spell one.
  const hasRealBreaks = text.trim().includes('\n');
  const isSpelt =
    !hasRealBreaks && /\\n[\sA-Z#*-]|\\r\\n|\\n\\n|[.:!]\\n(?![a-z]+[\\.])/.test(text);
  let lineStart = 0;
  return text.replace(CODE_OR_BREAK, (found, tabs: string | undefined, index: number) => {
    if (tabs === undefined)
      return SPELT_FENCE.test(found)
        ? found.replace(/(?:\\r)?\\n(?![a-z]+[\\.]|["'])/g, '\n')
        : found;
    const end = index + found.length - tabs.length;
    const near = text.slice(Math.max(lineStart, index - REACH), index);
    const before = near.slice(near.lastIndexOf('\n') + 1);
    const verdict = judge(before, text.slice(end, end + REACH), found.startsWith('\\r'));
    if (verdict === 'text' || (verdict === 'unsure' && !isSpelt && lineStart === 0)) return found;
    lineStart = index + found.length;
    return `\n${tabs.replaceAll('\\t', '\t')}`;
  });
}

function judge(before: string, after: string, hasReturn: boolean): Verdict {
  const word = before.slice(before.lastIndexOf(' ') + 1);
  const rest = /^(?:(?!\\[rn])\S)*/.exec(after)?.[0] ?? '';
  if (PATTERN_BEFORE.test(before) || PATTERN_WORD.test(word) || PATTERN_AFTER.test(after))
    return 'text';
  if (TALKS_OF_IT.test(before) && /^(?:[\s.,]|$)/.test(after)) return 'text';
  if (STARTS_A_LINE.test(after) || after.startsWith('\\tat ')) return 'break';
  if (/^(?:\\[dswSWD]|(?:abla|eq)\b)/.test(after)) return 'text';

  const isName = /^[a-z\d_\\.-]/.test(after);
  if (ENDS_WITH_FILE.test(before)) return 'break';
  // A path may hold spaces, as `C:\Program Files\nodejs` does.
  const lastWords = before
    .split(' ')
    .slice(/^[a-z]/.test(word) && !rest.includes('\\') ? -2 : -4)
    .join(' ');
  if (PATH_START.test(`${word}\\`) || word.includes('\\') || PATH_START.test(lastWords)) {
    const isFolder = /^[A-Z]/.test(after) && (rest.includes('\\') || /\b[a-z]:$/i.test(word));
    return isName || isFolder ? 'text' : 'break';
  }
  if (hasReturn || !/^[a-z_]/.test(after) || !/\w$/.test(word)) return 'break';

  if (LABEL.test(before) && LABEL.test(after) && !REST_OF_A_NAME.test(after)) return 'break';

  const isDomain =
    (DOMAIN.test(word) && !STATUS.test(word)) ||
    (NAMES_AN_ACCOUNT.test(before) && !/^\w+ \d/.test(after));
  const isRelativePath = /\\|^[\w-]+\.[a-z]{2,4}\W?$/.test(rest);
  if (isDomain || isRelativePath || REST_OF_A_NAME.test(after)) return 'text';
  // One last word after a sentence is as likely the rest of `domain\nsmith`.
  if (before.includes(' ') && /^[a-z]+$/.test(after)) return 'unsure';
  // Hardly a word begins with an n and a consonant.
  return /^[aeiouy]/.test(after) && !STARTS_A_PHRASE.test(after) ? 'unsure' : 'break';
}
