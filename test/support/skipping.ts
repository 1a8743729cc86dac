/** Skips the test and says so; or fails it, where SKEP_TEST_ALL is set. */
export function skipFor(context, missing) {
  if (process.env.SKEP_TEST_ALL) throw new Error(`This test needs ${missing}`);
  const { title } = context.test.type === 'hook' ? context.test.parent : context.test;
  console.log(`\n  Skipped '${title}': it needs ${missing}`);
  context.skip();
}
