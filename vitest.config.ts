// WINDROW_TESTS chooses the tests. "quick" are those that need only Node, and "slow" are the others: those with that tag
// (see test/support/needs.ts), and those named *.localstack.test.ts. Left out, it is all of them.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { installedPython } from "./lib/localstack/python.ts";

const { CI, WINDROW_TESTS: tier, WINDROW_TEST_LOCALSTACK: port } = process.env;

const alias = { windrow: fileURLToPath(new URL("lib/index.ts", import.meta.url)) };
const build = "test/support/build.ts";
const onLocalStack = "test/**/*.localstack.test.ts";
const everyProject = {
  testTimeout: 180_000,
  hookTimeout: 600_000,
  setupFiles: ["test/support/isolate.ts"],
  alias,
  tags: [{ name: "slow" }],
};

const embedded = {
  ...everyProject,
  name: "embedded",
  globalSetup: [build],
  include: ["test/**/*.test.ts"],
  exclude: [onLocalStack],
  tagsFilter: { quick: ["!slow"], slow: ["slow"] }[tier],
};

const localstack = {
  ...everyProject,
  name: "localstack",
  include: [onLocalStack],
  globalSetup: [build, "test/support/localstack-setup.ts"],
  setupFiles: [...everyProject.setupFiles, "test/support/localstack-variables.ts"],
};

async function wantsLocalStack() {
  if (tier === "quick") return false;
  if (CI || port || (await installedPython()) || spawnSync("uv", ["--version"]).status === 0) return true;
  console.warn("Skipping the tests on LocalStack, which needs Python 3.13 or uv.");
  return false;
}

export default defineConfig({
  test: {
    reporters: ["default", "./test/support/tally.ts"],
    maxWorkers: 2,
    projects: [{ test: embedded }, ...((await wantsLocalStack()) ? [{ test: localstack }] : [])],
  },
});
