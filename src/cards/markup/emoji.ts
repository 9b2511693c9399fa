import { nameToEmoji } from 'gemoji';

/** Only where they stand apart, so that `std::x::y` and `10:100:5` stay as typed. */
const SHORTCODES = /(?<![\w:])(?::[a-z0-9_+-]{1,40}:)+(?![\w:])/g;

/** Turns Slack's and GitHub's `:tada:` into the emoji. */
export function withEmoji(text: string): string {
  if (!text.includes(':')) return text;
  return text.replace(SHORTCODES, (codes) =>
    codes.replace(/:([^:]+):/g, (code, name: string) => {
      const known = [name, name.replace(/^large_/, '')].find((spelling) =>
        Object.hasOwn(nameToEmoji, spelling),
      );
      return (known && nameToEmoji[known]) ?? code;
    }),
  );
}
