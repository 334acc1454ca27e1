import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { EmbeddedEngine } from "../../../lib/engines/embedded/engine.ts";
import { action, configuration, runToEnd, workflowXml } from "../../support/workflows.ts";

const engine = new EmbeddedEngine({ workers: 2 });
afterAll(() => engine.close());

const WORD_COUNT = readFileSync(new URL("word-count.mjs", import.meta.url), "utf8");

function run(input, properties = {}, { program = WORD_COUNT, elements = "" } = {}) {
  const settings = configuration({
    "hadoop.pipes.executable.interpretor": process.execPath,
    "hadoop.pipes.java.recordreader": true,
    "hadoop.pipes.java.recordwriter": true,
    "mapred.input.dir": "/in",
    "mapred.output.dir": "/out",
    "mapred.map.tasks": 1,
    "mapred.map.max.attempts": 1,
    ...properties,
  });
  const body = `<map-reduce><pipes>${elements}<program>bin/it#count.mjs</program></pipes>${settings}</map-reduce>`;
  return runToEnd(
    engine,
    { "workflow.xml": workflowXml([action("job", body)]), "bin/it": program },
    { data: { in: input } },
  );
}

test("a pipes program maps and reduces records of any size, is told their offsets, and counts", async () => {
  const long = "é".repeat(100_000);

  const { read, nodes, message } = await run(`b a b\n${long} b\n`);

  expect(await read("out/part-00000"), message).toBe(`a\t1\nb\t3\n${long}\t1\n`);
  expect(nodes.job.counters.words).toEqual({ offsets: "b a b\n".length });
});

test("its own partitioner decides where a record goes", async () => {
  const { read } = await run("a bb c dd a\n", { "mapred.reduce.tasks": 2, "by.length": true });

  expect([await read("out/part-00000"), await read("out/part-00001")]).toEqual(["bb\t1\ndd\t1\n", "a\t2\nc\t1\n"]);
});

test.each([
  ["dies in its work", WORD_COUNT, /exited with status 1 before it was done.*cannot go on/s],
  ["never connects", "", /exited with status 0 before it was done/],
  ["does not know the password", WORD_COUNT.replace(`"sha1", password`, `"sha1", "guess"`), /no password/],
])("one that %s fails the job", async (_, program, message) => {
  const { read, ...ended } = await run("fine\npoison\n", {}, { program });

  expect(ended).toMatchObject({ status: "KILLED", message: expect.stringMatching(message) });
  expect(await read("out/_SUCCESS")).toBeUndefined();
});

test("what windrow cannot run is refused by name", async () => {
  expect((await run("a\n", { "hadoop.pipes.java.recordreader": false })).message).toContain(
    "a record reader of its own",
  );
  await expect(run("a\n", {}, { elements: "<map>my.Mapper</map>" })).rejects.toThrow(
    /workflow.xml:3:\d+: .*mixes Java/,
  );
});
