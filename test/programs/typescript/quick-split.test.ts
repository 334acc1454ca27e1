import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bundleModule } from "../../../lib/programs/typescript/code-bundle.ts";
import { quickSplit } from "../../../lib/programs/typescript/quick-split.ts";
import { compileUserModule } from "../../../lib/programs/typescript/user-module.ts";
import { windrow } from "../../support/command.ts";
import { folderWith } from "../../support/folders.ts";

const text = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom("a", ",", " ", "é", "😀", "\ud83d"), minLength, maxLength });

test("quickSplit gives what the language's own split does", () => {
  const limit = fc.oneof(fc.nat(5), fc.constantFrom(undefined, undefined, -1, 2.5, Number.NaN, 2 ** 32 + 1));
  fc.assert(
    fc.property(text(0, 30), text(1, 2), limit, (subject, ...call) => {
      expect(quickSplit(subject, ...call)).toEqual(subject.split(...call));
    }),
    { seed: 1, numRuns: 5000 },
  );
});

async function bundled(source) {
  const bundle = Buffer.from(await bundleModule(join(folderWith({ "job.js": source }), "job.js"))).toString();
  return { bundle, ...(await compileUserModule(bundle)) };
}

const EXPRESSIONS = [
  'line.split(",")',
  'line.split(",", 2)',
  'line.split("")',
  "line.split(/,/)",
  'line.split(",")[1].split(" ").join("|").split("|")',
  '(0, line).split(",")',
  '(line ? line : "x").split(",")',
  '(line + ",").split(",")',
  '`${line.split(" ")}`.split(",")',
  '(await line).split(",")',
  'new String(line).split(",")',
  'new (line.split(",").constructor)(2).length',
  'nothing?.split(",")',
  'nothing?.text.split(",").length',
  'nothing.split(",")',
  '(5).split(",")',
  '({ split(...given) { return [this.n, given]; }, n: 1 }).split(",")',
  'new (class extends String { all() { return super.split(","); } })(line).all()',
  `'text.split(",")'`,
];

test.each(EXPRESSIONS)("in a code bundle, %s gives what it gives unbundled", async (expression) => {
  const body = `async (line, nothing) => { line.split(";"); return ${expression}; }`;
  const { bundle, evaluate } = await bundled(`export default ${body};`);
  const outcome = (call) => call("a,b c,,d").catch(({ name }) => name);
  expect(bundle).not.toContain('line.split(";")');
  expect(await outcome(await evaluate("/"))).toEqual(await outcome(new Function(`return ${body}`)()));
});

test("an error after a rewritten split is placed where it is after any other", async () => {
  const placeOf = async (separator) => {
    const job = `\nexport default { map: (line) => line.split(${separator})[0].split(${separator})[5].length };`;
    const cwd = folderWith({ "job.js": job, in: "a" });
    const { stderr } = await windrow(["run", "job.js", "--input", "in", "--output", "out"], { cwd });
    return /job\.js:2:\d+/.exec(stderr)[0];
  };
  expect(await placeOf('","')).toBe(await placeOf("/,/"));
});
