import type { IncomingMessage } from 'node:http';
import { compressionOf, decompressAsync } from '../../net/compression.js';
import { MAX_BODY_BYTES, tooLarge } from '../../runtime/limits.js';
import type { Claim } from './claim.js';
import type { KnownBudget } from './known-budget.js';
import { readBody } from './read-body.js';
import type { StrangerBudget } from './stranger-budget.js';

export interface Budgets {
  known: KnownBudget;
  strangers: StrangerBudget;
}

/** One request's body: read only when it is asked for, and charged to a budget until released. */
export class ChargedBody {
  /** A stranger has none. */
  owner: string | undefined;
  private claim: Claim | undefined;
  private reading: Promise<Buffer> | undefined;

  constructor(
    private readonly incoming: IncomingMessage,
    private readonly budgets: Budgets,
  ) {}

  asSent(limit?: number): Promise<Buffer> {
    return (this.reading ??= readBody(this.incoming, this.claimed(), limit));
  }

  async decompressed(): Promise<Buffer> {
    const sent = await this.asSent();
    const compression = compressionOf(sent, this.incoming.headers['content-encoding']);
    if (!compression) return sent;
    if (sent.length > MAX_BODY_BYTES) throw tooLarge();
    // Nothing that a sender says of the size can be trusted, so room is made for the largest.
    const claim = this.claimed();
    const most = sent.length + MAX_BODY_BYTES;
    await claim.cover(most, most);
    claim.settle(most);
    const content = await decompressAsync(sent, compression);
    claim.settle(sent.length + content.buffer.byteLength);
    return content;
  }

  release(): void {
    this.claim?.release();
  }

  private claimed(): Claim {
    const { known, strangers } = this.budgets;
    return (this.claim ??= this.owner === undefined ? strangers.claim() : known.claim(this.owner));
  }
}
