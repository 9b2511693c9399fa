/** Below 1 for a quick try, whose figures say nothing about the targets. */
export const SCALE = Number(process.env.BENCH_SCALE ?? 1);
if (!(SCALE > 0)) throw new Error('BENCH_SCALE must be a number above 0, such as 0.05.');

export const scaled = (size, least = 1) => Math.max(least, Math.round(size * SCALE));
