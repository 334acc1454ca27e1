// The API of "windrow/testing". What is exported here is kept working in every later release.
export type { TestInput, TestOptions, TestResult } from "./run-job.ts";
export { runJob } from "./run-job.ts";
