import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const alias = { windrow: fileURLToPath(new URL("lib/index.ts", import.meta.url)) };
const onLocalStack = "test/**/*.localstack.test.ts";
const everyProject = { testTimeout: 180_000, hookTimeout: 600_000, setupFiles: ["test/support/isolate.ts"], alias };

export default defineConfig({
  test: {
    globalSetup: ["test/support/build.ts"],
    reporters: ["default", "./test/support/tally.ts"],
    maxWorkers: 2,
    projects: [
      { test: { ...everyProject, name: "embedded", include: ["test/**/*.test.ts"], exclude: [onLocalStack] } },
      {
        test: {
          ...everyProject,
          name: "localstack",
          include: [onLocalStack],
          globalSetup: ["test/support/localstack-setup.ts"],
          setupFiles: [...everyProject.setupFiles, "test/support/localstack-variables.ts"],
        },
      },
    ],
  },
});
