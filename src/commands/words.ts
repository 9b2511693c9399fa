const CLOSING_QUOTES = new Map([
  ['"', '"”'],
  ['“', '”"“'],
  ['”', '”'],
  ['„', '“”'],
  ['«', '»'],
  ["'", "'’"],
  ['‘', "’'"],
]);

export interface Word {
  text: string;
  /** Where it starts in the message, with its quote. */
  start: number;
}

/** Splits a message at spaces, except inside quotes, which Teams' editor may have curled. */
export function splitWords(message: string): Word[] {
  const words: Word[] = [];
  const unclosed = new Set<string>();
  const unquoted = /\S+/g;
  for (let match; (match = unquoted.exec(message));) {
    const start = match.index;
    const quote = message.charAt(start);
    const end = unclosed.has(quote) ? undefined : endOfQuote(message, start);
    if (end === undefined) {
      unclosed.add(quote);
      words.push({ text: match[0], start });
    } else {
      words.push({ text: message.slice(start + 1, end), start });
      unquoted.lastIndex = end + 1;
    }
  }
  return words;
}

/** A quote closes only at the end of a word, so that an apostrophe does not close it. */
function endOfQuote(message: string, start: number): number | undefined {
  const quotes = CLOSING_QUOTES.get(message.charAt(start));
  if (!quotes) return undefined;
  const closing = new RegExp(`[${quotes}](?!\\S)`, 'g');
  closing.lastIndex = start + 1;
  return closing.exec(message)?.index;
}
