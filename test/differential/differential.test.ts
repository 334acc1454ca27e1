import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { windrow } from "../support/command.ts";
import { folderWith, project, shared } from "../support/folders.ts";
import { startHadoop } from "../support/hadoop.ts";
import { needs, SHARED } from "../support/needs.ts";
import { compareWithHadoop, partsIn } from "./compare.ts";
import { FORMAT_JOBS } from "./format-jobs.ts";
import { SUM_REDUCER, settings, WORD_MAPPER } from "./inputs.ts";
import { KEY_FIELD_JOBS } from "./key-field-jobs.ts";
import { LIBRARY_JOBS, newWordCount } from "./library-jobs.ts";
import { STREAMING_JOBS } from "./streaming-jobs.ts";

describe("windrow gives Hadoop's parts and counters", needs("java", "mvn", "python3"), () => {
  let hadoop;
  beforeAll(() => {
    hadoop = startHadoop();
  });
  afterAll(() => hadoop.stop());

  describe.each([
    ["streaming", STREAMING_JOBS],
    ["key fields", KEY_FIELD_JOBS],
    ["library classes", LIBRARY_JOBS],
    ["formats", FORMAT_JOBS],
  ])("%s", (_, jobs) => {
    test.each(Object.entries(jobs))("%s", (_, job) => compareWithHadoop(hadoop, job));
  });

  describe("the bible's words, in 64 KB splits and three parts", needs(SHARED), () => {
    const bible = shared("corpus/text/bible-kjv.txt");

    test("as a streaming job", () =>
      compareWithHadoop(hadoop, {
        args: [
          ...settings({ "fs.local.block.size": 65536 }),
          ...["-input", bible, "-mapper", WORD_MAPPER, "-reducer", SUM_REDUCER, "-numReduceTasks", "3"],
        ],
      }));

    test("as a TypeScript job", async () => {
      const [theirs, ours] = [join(folderWith(), "out"), join(folderWith(), "out")];
      const shape = { "mapred.input.dir": bible, "mapred.reduce.tasks": 3, "mapred.max.split.size": 65536 };
      const job = join(project, "examples/word-count/job.ts");
      const [expected, actual] = await Promise.all([
        hadoop.job({ ...newWordCount, ...shape, "mapred.output.dir": theirs }),
        windrow(["run", job, ...settings(shape), "--output", ours]),
      ]);
      expect([expected.status, actual.status], expected.log + actual.stderr).toEqual([0, 0]);
      expect(await partsIn(ours)).toEqual(await partsIn(theirs));
    });
  });
});
