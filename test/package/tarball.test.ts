/** @module-tag slow */
// The package as a user gets it: packed from the sources, and installed by npm far from them.
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { filesIn, folderWith, project } from "../support/folders.ts";
import { sh } from "../support/shell.ts";

const user = folderWith({ "package.json": "{}" });
const started = join(user, "started");

/** Spares the test a download of what the checkout has already. */
function lend(folder, ...packages) {
  for (const name of packages) {
    mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
    symlinkSync(join(project, "node_modules", name), join(folder, "node_modules", name));
  }
}

beforeAll(async () => {
  // Packing builds, and other tests are running from the checkout's dist/.
  const sources = folderWith();
  const isSource = (path) => !/^(node_modules|dist|cdk\.out|\.git)$/.test(basename(path));
  cpSync(project, sources, { recursive: true, filter: isSource });
  symlinkSync(join(project, "node_modules"), join(sources, "node_modules"));
  await sh(`npm pack --pack-destination '${user}'`, sources);
  await sh("npm install --prefer-offline --ignore-scripts --no-audit --no-fund ./windrow-*.tgz", user);
  cpSync(join(project, "examples/word-count"), join(user, "word-count"), { recursive: true });
  await sh("node_modules/.bin/windrow init started", user);
});

test("it brings in esbuild alone, and gives the licences of what it bundles", () => {
  const installed = readdirSync(join(user, "node_modules")).filter((name) => !name.startsWith("."));
  expect(installed).toEqual(["@esbuild", "esbuild", "windrow"]);
  const notices = readFileSync(join(user, "node_modules/windrow/dist/THIRD-PARTY-NOTICES.txt"), "utf8");
  for (const name of ["@aws-sdk/client-s3", "bzip2-wasm", "commander", "ssh2"]) expect(notices).toContain(`\n${name} `);
});

test("its command runs a workflow", async () => {
  await sh(
    "echo b a b > words; node_modules/.bin/windrow run word-count --input words --output counts --reducers 1",
    user,
  );
  expect(filesIn(join(user, "counts"))).toEqual({ _SUCCESS: "", "part-r-00000": "a\t1\nb\t2\n" });
});

test("the project that it starts runs its job, passes its test, type-checks and synthesizes", async () => {
  const { devDependencies } = JSON.parse(readFileSync(join(started, "package.json"), "utf8"));
  const { windrow, ...tools } = devDependencies;
  lend(started, ...Object.keys(tools));
  await sh(
    `mkdir node_modules/windrow; tar xzf ${windrow.slice("file:".length)} -C node_modules/windrow --strip-components 1`,
    started,
  );
  const inside = (script, args) => sh(`node ${join("node_modules", script)} ${args}`, started);

  await inside("windrow/dist/windrow.cjs", "run job.ts --input input --output output");
  expect(filesIn(join(started, "output"))["part-r-00000"]).toContain("hay\t3\n");
  expect(await inside("tsx/dist/cli.mjs", "--test --test-reporter tap job.test.ts")).toContain("# pass 1\n# fail 0");

  cpSync(join(project, "test/package/released/api.ts"), join(started, "api.ts"));
  await inside("typescript/bin/tsc", "--module nodenext --skipLibCheck false");

  await sh("CDK_OUTDIR=cdk.out node --import tsx app.ts", started);
  const { Resources } = JSON.parse(readFileSync(join(started, "cdk.out/Windrow.template.json"), "utf8"));
  expect(Object.values(Resources).map(({ Type }) => Type)).toContain("AWS::StepFunctions::StateMachine");
});
