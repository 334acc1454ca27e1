import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bundleModule } from "../../../lib/programs/typescript/code-bundle.ts";
import { compileUserModule } from "../../../lib/programs/typescript/user-module.ts";
import { folderWith, project } from "../../support/folders.ts";

async function load(files, entry = "job.ts") {
  const folder = folderWith(files);
  const bundle = Buffer.from(await bundleModule(join(folder, entry))).toString();
  return { folder, bundle, ...(await compileUserModule(bundle)) };
}

test("the module and all that it imports are evaluated anew each time", async () => {
  const { evaluate } = await load({
    "job.ts": `#!/usr/bin/env node
      import { esm } from "./esm.ts";
      import path, * as all from "node:path";
      import { cjs } from "counter";
      import data from "./data.json";
      const { lazy } = await import("./lazy.ts");
      export const other = 1;
      const code = \`\nimport x from "y";\nexport default 1\n\`;
      export default () => [esm(), cjs(), lazy(), data.push(0), path.sep + all.sep, code.length];`,
    "esm.ts": "let n = 0; export const esm = () => ++n;",
    "lazy.ts": "let n = await 0; export const lazy = () => ++n;",
    "data.json": "[]",
    "node_modules/counter/index.js": 'require("fs"); let n = 0; exports.cjs = () => ++n; exports.here = __dirname;',
  });
  const first = await evaluate("/");
  expect([first(), first(), (await evaluate("/"))()]).toEqual([1, 2, 1].map((n) => [n, n, n, n, "//", 37]));
});

test("a CommonJS job is evaluated anew too", async () => {
  const { evaluate } = await load({ "job.cjs": "let n = 0; module.exports = { next: () => ++n };" }, "job.cjs");
  expect([(await evaluate("/")).next(), (await evaluate("/")).next()]).toEqual([1, 1]);
});

test("each module's import.meta is its own place, and the bundle holds no path of this machine", async () => {
  const { evaluate, bundle, folder } = await load({
    "job.ts": 'import other from "./lib/other.ts"; export default [import.meta.url, other];',
    "lib/other.ts": "export default [import.meta.dirname, import.meta.filename];",
  });
  expect(await evaluate("/a b")).toEqual(["file:///a%20b/job.ts", ["/a b/lib", "/a b/lib/other.ts"]]);
  expect(bundle + Buffer.from(bundle.split("base64,").at(-1), "base64")).not.toContain(folder);
});

test.each([
  ['new URL("./a.csv", import.meta.url)', ["a.csv"]],
  ["new URL('b%20c.csv', import.meta.url)", ["b c.csv"]],
  ['new URL("../up.csv", import.meta.url)', ["../up.csv"]],
  ["new URL(`./tables/${name}.csv`, import.meta.url)", ["tables"]],
  ['new URL("./tables/" + name, import.meta.url)', ["tables"]],
  ['join(dirname(fileURLToPath(import.meta.url)), "tables", "t.csv")', ["tables/t.csv"]],
  ['path.resolve(import.meta.dirname, "tables", name)', ["tables"]],
  ["`${import.meta.dirname}/a.csv`", ["a.csv"]],
  ['__dirname + "/a.csv"', ["a.csv"]],
  ['[new URL(".", import.meta.url), join(__dirname, ".."), emit("tables")]', []],
  ["new URL(name, import.meta.url)", [undefined]],
])("%s refers to %j", async (expression, paths) => {
  const files = { "src/a.csv": "", "src/b c.csv": "", "up.csv": "", "src/tables/t.csv": "" };
  const { references } = await load({ ...files, "src/job.ts": `export default () => ${expression};` }, "src/job.ts");
  expect([...new Set(references.map(({ path }) => path))]).toEqual(paths);
});

test("ten thousand evaluations leave nothing on the heap", async () => {
  const { bundle, folder } = await load({
    "job.ts": "const table = new Array(1000).fill(await 1); export default table;",
  });
  writeFileSync(join(folder, "bundle"), bundle);
  const script = `
    import { readFileSync } from "node:fs";
    import { compileUserModule } from "./lib/programs/typescript/user-module.ts";
    const { evaluate } = await compileUserModule(readFileSync(process.argv[1], "utf8"));
    const heapAfter = async (times) => {
      for (let i = 0; i < times; i++) await evaluate("/");
      gc();
      return process.memoryUsage().heapUsed;
    };
    const before = await heapAfter(1000);
    console.log((await heapAfter(10_000)) - before);`;
  const options = ["--expose-gc", "--import", "tsx", "--input-type=module", "-e", script, join(folder, "bundle")];
  expect(Number(execFileSync(process.execPath, options, { cwd: project }))).toBeLessThan(10_000 * 20);
});
