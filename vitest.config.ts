import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const alias = { windrow: fileURLToPath(new URL("lib/index.ts", import.meta.url)) };
const build = "test/support/build.ts";
const onLocalStack = "test/**/*.localstack.test.ts";
const everyProject = { testTimeout: 180_000, hookTimeout: 600_000, setupFiles: ["test/support/isolate.ts"], alias };

export default defineConfig({
  test: {
    reporters: ["default", "./test/support/tally.ts"],
    maxWorkers: 2,
    projects: [
      {
        test: {
          ...everyProject,
          name: "embedded",
          globalSetup: [build],
          include: ["test/**/*.test.ts"],
          exclude: [onLocalStack],
        },
      },
      {
        test: {
          ...everyProject,
          name: "localstack",
          include: [onLocalStack],
          globalSetup: [build, "test/support/localstack-setup.ts"],
          setupFiles: [...everyProject.setupFiles, "test/support/localstack-variables.ts"],
        },
      },
    ],
  },
});
