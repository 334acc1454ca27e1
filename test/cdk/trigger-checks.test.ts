import { expect, test } from "vitest";
import { objectionTo } from "../../cdk/trigger-checks.ts";

const trigger = (prefix, output, more) => ({ workflow: "A", prefix, suffix: "", output, writes: [], ...more });

test.each([
  ["in/", "in/", /would fire it again/],
  ["in/", "in/out/", /would fire it again/],
  ["out/2026/", "out/", /would fire it again/],
  ["res", "results/", /would fire it again/],
  ["", "results/", /would fire it again/],
  ["in/", "", /would fire it again/],
  ["_", "results/", /windrow's own data/],
  ["in/", "_windrow/scratch/", /windrow's own data/],
  ["/in/", "out/", /no slash or URL before it/],
  ["in/", "s3://other/out/", /no slash or URL before it/],
])("uploads under '%s' cannot have results under '%s'", (prefix, output, objection) => {
  expect(objectionTo(trigger(prefix, output), [])).toMatch(objection);
});

test("prefixes that only look alike are apart", () => {
  expect(objectionTo(trigger("data/", "data-out/"), [])).toBeUndefined();
});

test("triggers may form a chain, but not a ring", () => {
  const others = [trigger("a/", "b/"), trigger("b/", "c/", { workflow: "B" })];
  expect(objectionTo(trigger("c/", "d/", { workflow: "C" }), others)).toBeUndefined();
  expect(objectionTo(trigger("c/", "a/", { workflow: "C" }), others)).toMatch("C fires A fires B fires C");
});

test("two triggers cannot put their results for one upload in one folder", () => {
  const others = [trigger("in/", "out/", { suffix: ".gz" })];
  expect(objectionTo(trigger("in/", "out/"), others)).toMatch(/Give another output/);
  expect(objectionTo(trigger("in/", "out/", { suffix: ".txt" }), others)).toBeUndefined();
});
