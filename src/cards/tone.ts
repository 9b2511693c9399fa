import colorNames from 'color-name';

/** The container styles that Teams draws in a colour. */
export type Tone = 'attention' | 'warning' | 'good' | 'accent' | 'emphasis';

/** The hue at which each tone ends. */
const TONES: [hue: number, tone: Tone][] = [
  [18, 'attention'],
  [70, 'warning'],
  [170, 'good'],
  [315, 'accent'],
  [361, 'attention'],
];
const GREY_BELOW_CHROMA = 24;
const NAMED_TONES = new Map<string, Tone>([
  ['danger', 'attention'],
  ['attention', 'attention'],
  ['warning', 'warning'],
  ['good', 'good'],
  ['accent', 'accent'],
]);
const CSS_COLOURS = new Map<string, readonly number[]>(Object.entries(colorNames));

/** The visible style nearest to a colour: hex with or without `#`, `rgb()` or a name. */
export function toneOf(colour: string): Tone | undefined {
  const spelling = colour.trim().toLowerCase();
  const [red, green, blue] = channelsOf(spelling) ?? [];
  if (red === undefined || green === undefined || blue === undefined)
    return NAMED_TONES.get(spelling);
  if (Math.max(red, green, blue) - Math.min(red, green, blue) < GREY_BELOW_CHROMA)
    return 'emphasis';

  const radians = Math.atan2(Math.sqrt(3) * (green - blue), 2 * red - green - blue);
  const hue = ((radians * 180) / Math.PI + 360) % 360;
  return TONES.find(([end]) => hue < end)?.[1];
}

const TEXT_COLOURS = new Map<unknown, string>([
  ['attention', 'Attention'],
  ['warning', 'Warning'],
  ['good', 'Good'],
  ['accent', 'Accent'],
]);

/** The colour of text that goes with a container's style. */
export function textColourOf(style: unknown): string | undefined {
  return TEXT_COLOURS.get(style);
}

const STATUS_TONES: [words: RegExp, tone: Tone][] = [
  [/\b(critical|fatal|error|fail(ed|ure)?|down|severe|high|page|emergency)\b/i, 'attention'],
  [/\b(warn(ing)?|degraded|unstable|medium|minor)\b/i, 'warning'],
  [/\b(info(rmational)?|verbose|low|notice|none)\b/i, 'accent'],
  [/^(ok|success(ful)?|succeeded|passed|resolved|up|healthy)$/i, 'good'],
];

/** The style for a status or a severity in words. */
export function toneOfStatus(status = ''): Tone | undefined {
  return STATUS_TONES.find(([words]) => words.test(status))?.[1];
}

/** Red, green and blue, and perhaps more. */
export function channelsOf(spelling: string): readonly number[] | undefined {
  const colour = spelling.trim().toLowerCase();
  const hex = /^(?:#|0x)*([0-9a-f]{3,8})$/.exec(colour)?.[1];
  if (hex) {
    const full = hex.length <= 4 ? hex.replace(/./g, '$&$&') : hex.padStart(6, '0');
    return [...Buffer.from(full, 'hex')];
  }
  return colour.startsWith('rgb') ? colour.match(/\d+/g)?.map(Number) : CSS_COLOURS.get(colour);
}
