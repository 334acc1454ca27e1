/** @module-tag slow */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { program, tutorial, WORD_COUNT_ENDING } from "../programs/hog/programs.ts";
import { windrow } from "../support/command.ts";
import { filesIn, folderWith, project } from "../support/folders.ts";
import { needs, SHARED } from "../support/needs.ts";

const example = (name) => readFileSync(join(project, "examples/hog", name), "utf8");

/** Runs `source` in an oddly named folder that holds `files`, and gives the files that it adds as `written`. */
async function hog(source, files = {}, args = ["--input", "in", "--output", "out.csv"]) {
  const given = { "X.hog": source, ...files };
  const name = "a [b], {c}";
  const cwd = join(
    folderWith(Object.fromEntries(Object.entries(given).map(([path, text]) => [`${name}/${path}`, text]))),
    name,
  );
  const result = await windrow(["hog", "--local", "X.hog", ...args], { cwd });
  const written = Object.entries(filesIn(cwd)).filter(([name, content]) => given[name] !== content);
  return { ...result, written: Object.fromEntries(written) };
}

describe("the tutorial", needs(SHARED), () => {
  test("the word count, finished as the text says, counts across files", async () => {
    const source = tutorial().wordCount + WORD_COUNT_ENDING;
    const { written } = await hog(source, { "in/a": "to be  or\n\nnot", "in/b": "to be\n" });
    expect(written).toEqual({ "out.csv": "be, 2\nnot, 1\nor, 1\nto, 2\n" });
  });

  test("the merge sort prints its listing", async () => {
    const { mergeSort, sorted } = tutorial();
    const numbers = "0,82737473745,9,-1,1234\n1,53854,0,2\n15,4,-123,6234,3,123495,1,0\n";
    const { status, stdout, written } = await hog(mergeSort.replaceAll("</pre>", ""), { in: numbers });
    expect({ status, stdout }).toEqual({ status: 0, stdout: "Beginning sort.\nSort complete.\n" });
    expect(written).toEqual({ "out.csv": sorted });
  });
});

test("the example sums up a log, and with --json leaves standard output to the result", async () => {
  const args = ["--input", "in", "--output", "new/times.csv", "--json"];
  const { stdout, stderr, written } = await hog(example("response-times.hog"), { in: example("requests.csv") }, args);
  expect(written).toEqual({ "new/times.csv": "/, 3, 15.0, 31\n/checkout, 2, 782.5, 910\n/search, 3, 120.0, 340\n" });
  expect(JSON.parse(stdout).status).toBe("SUCCEEDED");
  expect(stderr).toContain("Columns: page");
});

test("int keys sort by value, and a combined sum stays exact past 2^53", async () => {
  const map = "(int at, text line) -> (int, int) { emit((int) line, 9007199254740991); emit((int) line, at) }";
  const reduce = "(int k, iter<int> vs) -> (int, int) { int t = 0; foreach v in vs { t = t + v } emit(k, t) }";
  const { written } = await hog(program({ map, reduce }), { in: "9\n10\n9\n9007199254740993\n-1\n" });
  expect(written["out.csv"].split("\n")).toEqual([
    "-1, 9007199254741015",
    "9, 18014398509481987",
    "10, 9007199254740993",
    "9007199254740993, 9007199254740998",
    "",
  ]);
});

test("sets, bools and reals cross the shuffle, and a plain type holds the first value", async () => {
  const map = `(int at, text line) -> (set<bool>, list<real>) {
    set<bool> key; list<real> value
    foreach word in line.tokenize(" ") { key.add(word == "1"); value.add((real) word / 2.0) }
    emit(key, value); value.clear()
  }`;
  const reduce = "(set<bool> k, list<real> first) -> (set<bool>, list<real>) { k.add(true); emit(k, first) }";
  const { written } = await hog(program({ map, reduce }), { in: "1 4\n6 1\n1\n" });
  expect(written).toEqual({ "out.csv": "false, true, 0.5, 2.0\ntrue, 0.5\n" });
});

test("an empty value keeps its separator, and an empty input gives an empty file", async () => {
  const map = "(int at, text line) -> (text, text) { emit(line, line) }";
  const source = program({ map, reduce: "(text k, text v) -> (text, text) { emit(k, '') }" });
  expect((await hog(source, { in: "b\na\n" })).written).toEqual({ "out.csv": "a, \nb, \n" });
  expect((await hog(source, { in: "" })).written).toEqual({ "out.csv": "" });
});

test("an exception in a task names the Hog line, ends @Main, and leaves nothing", async () => {
  const map = "(int at, text line) -> (text, int) {\nemit(line, (int) line) }";
  const { status, stdout, stderr, written } = await hog(program({ map, main: "mapReduce(); print(1)" }), {
    in: "1ab2",
  });
  expect({ status, stdout, written }).toEqual({ status: 1, stdout: "", written: {} });
  expect(stderr).toContain('X.hog:3: TypeMismatchException: "1ab2" is not an int.');
  expect(stderr).not.toMatch(/\.js\b/);
});

test("a program that never calls mapReduce() needs no paths", async () => {
  expect(await hog(program({ main: "print(6 * 7); print(1 / 0)" }), {}, [])).toMatchObject({
    status: 1,
    stdout: "42\n",
    stderr: "windrow: X.hog:4: ArithmeticException: division by zero.\n",
  });
});

test("@Main can catch a missing input", async () => {
  const main = "try { mapReduce() } catch (FileNotFoundException e) { print('none') }";
  expect(await hog(program({ main }))).toMatchObject({ status: 0, stdout: "none\n" });
});

test("@Main can catch an input that cannot be listed", async () => {
  const main = "try { mapReduce() } catch (FileLoadException e) { print(e) }";
  const { status, stdout } = await hog(program({ main }), {}, ["--input", "/dev/null", "--output", "out"]);
  expect({ status, stdout }).toEqual({ status: 0, stdout: expect.stringContaining("cannot read the input /dev/null") });
});

test("--dry-run plans the job, runs none of @Main, and sends no local input to the stack", async () => {
  const cwd = folderWith({
    "X.hog": Buffer.from(`\uFEFF${program({ main: "print(1 / 0); mapReduce()" })}`, "utf16le"),
    in: "a\n",
  });
  const args = ["hog", "--hdfs", "X.hog", "--input", "in", "--output", "out", "--dry-run", "--json"];
  const { stdout, stderr } = await windrow(args, { cwd });
  expect(stderr).toBe("");
  expect(JSON.parse(stdout).actions).toMatchObject([{ bytes: 2, mapTasks: 1, reducers: 1 }]);
  expect(Object.keys(filesIn(cwd))).toEqual(["X.hog", "in"]);
});

test.each([
  ["X.hog:4:9: FunctionNotDefinedError", program({ main: "f()" }), { in: "a" }, undefined],
  ["X.hog:4: FileNotFoundException", program({}), {}, undefined],
  ["out.csv already exists", program({}), { in: "a", "out.csv": "mine" }, undefined],
  ["needs --input PATH and --output FILE", program({}), {}, []],
  ["1 reducer, not 2", program({}), { in: "a" }, ["--input", "in", "--output", "o", "-Dmapred.reduce.tasks=2"]],
  ["cannot be used with", program({}), {}, ["--hdfs"]],
])("refuses with: %s", async (message, source, files, args) => {
  const { status, stderr, written } = await hog(source, files, args);
  expect({ status, written }).toEqual({ status: 2, written: {} });
  expect(stderr).toContain(message);
});

test("a workflow names a .hog file in windrow.job, and says when that skips work in @Main", async () => {
  const property = (name, value) => `<property><name>${name}</name><value>${value}</value></property>`;
  const app = folderWith({
    "count.hog": example("word-count.hog").replace("mapReduce()", "print('start'); mapReduce()"),
    "in/a": "b a b\n",
    "workflow.xml": `<workflow-app xmlns="uri:oozie:workflow:1.0" name="hog"><start to="count"/>
      <action name="count"><map-reduce><configuration>
        ${property("windrow.job", "count.hog")}${property("mapred.input.dir", "/in")}${property("mapred.output.dir", "/out")}
      </configuration></map-reduce><ok to="end"/><error to="fail"/></action>
      <kill name="fail"><message>failed</message></kill><end name="end"/></workflow-app>`,
  });
  const { stderr } = await windrow(["run", app]);
  expect(stderr).toContain("@Main is skipped");
  expect(filesIn(join(app, "out"))).toEqual({ "part-r-00000": "a, 1\nb, 2\n", _SUCCESS: "" });
});
