/**
 * Ends the output with why tests were skipped, and one line that counts them. A file that could not load counts as a
 * failure. So does a test that is skipped with no reason, or in CI for lack of a tool.
 */
export default class Tally {
  onInit({ config }) {
    this.isFiltered = config.testNamePattern !== undefined;
  }

  onTestRunEnd(modules, unhandledErrors) {
    const tests = modules.flatMap((module) => [...module.children.allTests()]);
    const isSlow = ({ project, tags }) => project.name === "localstack" || tags.includes("slow");
    const isLeftOut = (test) => process.env.WINDROW_TESTS === (isSlow(test) ? "quick" : "slow");
    const inState = (state) => tests.filter((test) => test.result().state === state && !isLeftOut(test));
    const skipped = this.isFiltered ? [] : inState("skipped");
    const reasonOf = (test) => test.result().note ?? test.meta().skipped;
    const unexcused = skipped.filter((test) => !reasonOf(test) || (process.env.CI && test.meta().lacksTool));
    const broken = modules.filter((module) => module.errors().length > 0).length + unhandledErrors.length;
    const failed = inState("failed").length + unexcused.length + broken;

    process.once("exit", () => {
      const reasons = skipped.map((test) => reasonOf(test) ?? `give no reason, in ${test.module.relativeModuleId}`);
      for (const reason of new Set(reasons)) {
        console.log(`Skipped ${reasons.filter((each) => each === reason).length} tests that ${reason}.`);
      }
      const excused = skipped.length - unexcused.length;
      console.log(`${inState("passed").length} passed, ${failed} failed${excused > 0 ? `, ${excused} skipped` : ""}`);
      if (failed > 0) process.exitCode = 1;
    });
  }
}
