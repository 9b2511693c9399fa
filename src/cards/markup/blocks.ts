/** A stretch of literal text in one style. */
export interface Run {
  text: string;
  bold?: boolean;
  italic?: boolean;
  strike?: boolean;
  underline?: boolean;
  code?: boolean;
  href?: string;
  /** The text is the sign-in name or id of someone to mention. */
  mention?: boolean;
}

export interface Line {
  kind: 'line';
  runs: Run[];
  /** It follows a line break, and not the end of a paragraph. */
  tight?: boolean;
  heading?: number;
}

export type Cell = Block[];

/** Formatted text, whichever markup it was written in. */
export type Block =
  | Line
  | { kind: 'list'; start?: number; items: Block[][] }
  | { kind: 'quote'; blocks: Block[] }
  /** `isOutput` where Hookline saw that it is a program's, and the sender did not say so. */
  | { kind: 'code'; text: string; isOutput?: boolean }
  | { kind: 'table'; header: boolean; rows: Cell[][] }
  | { kind: 'image'; url: string; alt: string; href?: string; width?: number }
  | { kind: 'rule' };

/** Reports something in a payload that could not be carried over. */
export type Warn = (warning: string) => void;

export function plainText(blocks: Block[]): string {
  return blocks.map(plainTextOf).filter(Boolean).join('\n');
}

function plainTextOf(block: Block): string {
  switch (block.kind) {
    case 'line':
      return block.runs.map((run) => run.text).join('');
    case 'list':
      return plainText(block.items.flat());
    case 'quote':
      return plainText(block.blocks);
    case 'code':
      return block.text;
    case 'table':
      return plainText(block.rows.flat(2));
    case 'image':
      return block.alt;
    case 'rule':
      return '';
  }
}
