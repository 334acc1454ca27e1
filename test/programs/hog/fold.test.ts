import fc from "fast-check";
import { expect, test } from "vitest";
import { narrow } from "../../../lib/programs/hog/runtime/int.ts";
import { jobIn, program } from "./programs.ts";

const functions = `
  int larger(int a, int b) { if a >= b { return a } return b }
  int noisySum(int a, int b) { print(a); return a + b }
  int endless(int a, int b) { return endless(a, b) }`;

function jobReducing(body, type = "int") {
  const map = `(int offset, text line) -> (text, ${type}) {}`;
  return jobIn(
    program({ functions, map, reduce: `(text k, iter<${type}> vs) -> (text, ${type}) { ${body}; emit(k, t) }` }),
  );
}

function reduced(job, values) {
  const output = [];
  job.reduce("k", values, (...record) => output.push(record));
  return output;
}

const int = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(narrow));
const runsOfValues = fc.array(fc.array(int, { minLength: 1 }), { minLength: 1 });

test.each([
  "int t = 0; while vs.hasNext() { t = t + vs.next() }",
  "int t = 100; foreach v in vs { t = v + t } t = t / 7",
  "int other = 2; int t = 1; while (vs.hasNext()) { int v = vs.next(); int p = v * t; t = p; }",
  "int t = vs.next(); foreach v in vs { if v < t { t = v } }",
  "int t = 0; foreach v in vs { if t < v { t = v } }",
  "int t = 0; foreach v in vs { if t <= v { } else { t = v } }",
  "int t = vs.next(); while vs.hasNext() { t = larger(vs.next(), t) }",
])("gets a combiner that changes nothing: %s", (body) => {
  const job = jobReducing(body);
  const property = fc.property(runsOfValues, (runs) => {
    const combined = runs.map((run) => run.reduce((a, b) => job.combine(a, b)));
    expect(reduced(job, combined)).toEqual(reduced(job, runs.flat()));
  });
  expect(job.combine).toBeDefined();
  fc.assert(property);
});

test.each([
  "int t = 0; foreach v in vs { t++ }",
  "int t = 0; foreach v in vs { t = t + 1 }",
  "int t = 0; foreach v in vs { t = t + v * v }",
  "int t = 0; foreach v in vs { t = v - t }",
  "int t = 0; foreach v in vs { t = t + v; t = t + v }",
  "int t = 0; int n = 0; foreach v in vs { t = t + v; n++ } t = t / n",
  "int t = 0; int last = 0; foreach v in vs { t = t + v; last = v }",
  "int t = 0; foreach v in vs { t = t + v; emit(k, t) }",
  "int t = 0; foreach v in vs { t = t + v; break }",
  "int t = 0; foreach v in vs { if v > t { t = t + v } }",
  "int t = 0; foreach v in vs { if v > 0 { t = t + v } }",
  "int t = 0; foreach v in vs { t = noisySum(t, v) }",
  "int t = 0; foreach v in vs { t = endless(t, v) }",
  "int t = 0; vs.next(); foreach v in vs { t = t + v }",
  "int t = vs.peek(); foreach v in vs { t = t + v }",
  "int t = vs.next(); t = t * 2; foreach v in vs { t = t + v }",
  "int t = 0; int head = vs.next(); foreach v in vs { t = t + v }",
  "int t = 0; while vs.hasNext() { int skipped = vs.next(); t = t + vs.next() }",
  "int t = 0; while vs.hasNext() { if vs.next() > t { t = vs.next() } }",
])("gets no combiner: %s", (body) => expect(jobReducing(body).combine).toBeUndefined());

test("a sum of reals gets no combiner, since its rounding depends on the grouping", () => {
  expect(jobReducing("real t = 0.0; foreach v in vs { t = t + v }", "real").combine).toBeUndefined();
});
