/** Ends the output with one line that counts the tests. A file that could not load counts as a failure. */
export default class Tally {
  onTestRunEnd(modules, unhandledErrors) {
    const states = modules.flatMap((module) => [...module.children.allTests()].map((test) => test.result().state));
    const count = (state) => states.filter((each) => each === state).length;
    const broken = modules.filter((module) => module.errors().length > 0).length + unhandledErrors.length;
    const skipped = count("skipped") > 0 ? `, ${count("skipped")} skipped` : "";
    process.once("exit", () => console.log(`${count("passed")} passed, ${count("failed") + broken} failed${skipped}`));
  }
}
