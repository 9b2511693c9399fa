/**
 * Divides bytes among accounts. One may grow only while twice its holding stays free: alone it
 * gets a third, and each greedy newcomer a third of the rest, so some are always left over.
 */
export class Shares {
  private readonly held = new Map<string, number>();

  constructor(private free: number) {}

  /** False, with nothing taken, if that would be more than the account's share. */
  take(account: string, bytes: number): boolean {
    const held = (this.held.get(account) ?? 0) + bytes;
    if (2 * held > this.free - bytes) return false;
    this.held.set(account, held);
    this.free -= bytes;
    return true;
  }

  giveBack(account: string, bytes: number): void {
    const held = (this.held.get(account) ?? 0) - bytes;
    if (held > 0) this.held.set(account, held);
    else this.held.delete(account);
    this.free += bytes;
  }
}
