import type { MarkdownIt, StateBlock, StateInline, Token } from 'markdown-it';
import { countLookAhead, countToken, mayLookAhead, stopsAt, type TokenKind } from '../budget.js';

/** Each text may have this many whatever came before it, so that a title is never lost. */
const FREE_TOKENS = 100;
/** Made once: it is control flow, and a stack trace would cost more than the parse. */
const FULL = new Error('The markup is more than can be shown.');

/**
 * Makes a parser keep what it has and stop, once its tokens are more than the budget could show.
 * The length of a text is no bound: 2 KB of table can ask for 200,000 tokens.
 */
export function limitTokens({ block, core, inline }: MarkdownIt): void {
  const own = { block: 0, inline: 0 };
  let isFull = false;
  const count = (kind: TokenKind): void => {
    const bytes = countToken(kind);
    if (++own[kind] > FREE_TOKENS && stopsAt(bytes)) throw FULL;
  };

  block.State = class extends block.State {
    override push(...token: Parameters<StateBlock['push']>): Token {
      count('block');
      return super.push(...token);
    }
  };
  inline.State = class extends inline.State {
    override push(...token: Parameters<StateInline['push']>): Token {
      count('inline');
      return super.push(...token);
    }
  };

  core.ruler.before('block', 'token_limit', ({ inlineMode }) => {
    if (inlineMode) return;
    own.block = own.inline = 0;
    isFull = false;
  });
  const parseBlocks = block.parse.bind(block);
  block.parse = (...input) => void fills(() => parseBlocks(...input));
  const tokenize = inline.tokenize.bind(inline);
  inline.tokenize = (state) => {
    if (!isFull && fills(() => tokenize(state))) isFull = true;
  };
}

/** Each `[` looks up to 100 deep for its end. After too much of that, brackets show as typed. */
export function limitLookAhead({ helpers, inline }: MarkdownIt): void {
  const skipToken = inline.skipToken.bind(inline);
  inline.skipToken = (state) => {
    countLookAhead();
    skipToken(state);
  };
  const { parseLinkLabel } = helpers;
  Object.assign(helpers, {
    parseLinkLabel: (...input: Parameters<typeof parseLinkLabel>): number =>
      mayLookAhead() ? parseLinkLabel(...input) : -1,
  });
}

function fills(parse: () => void): boolean {
  try {
    parse();
    return false;
  } catch (error) {
    if (error === FULL) return true;
    throw error;
  }
}
