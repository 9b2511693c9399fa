/** Skips a test that needs something absent, with a notice. Under CI that is a failure. */
export function skipWithout(context, what) {
  if (process.env.CI) throw new Error(`${what} is needed when CI is set.`);
  console.warn(`      ! Skipped: ${what} was not found.`);
  context.skip();
}
