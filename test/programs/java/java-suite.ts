// What Java jobs and java actions must do on every engine.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launch } from "../../../lib/actions/java/launcher.ts";
import { filesIn, folderWith, shared } from "../../support/folders.ts";
import { fetchedJar, startHadoop } from "../../support/hadoop.ts";
import { compileJar, fixtureJar, library } from "../../support/java.ts";
import { newJobRef, TASK_COUNTERS } from "../../support/jobs.ts";
import { needs, SHARED } from "../../support/needs.ts";
import { action, configuration, runToEnd, workflowXml } from "../../support/workflows.ts";

const TEXT = "org.apache.hadoop.io.Text";
const WORDS = { "in/a": "hay rake hay\nrake\n", "in/b": "hay fork\n" };
/** Each word of WORDS, with the sum of the last digits of its lines' lengths. */
const SUMS = "fork\t8\nhay\t12\nrake\t6\n";
const SUMMING = { "mapred.mapper.class": "fixture.Old$Words", "mapred.reducer.class": "fixture.Old$Sum" };

function job(properties, after = "") {
  const common = { "mapred.input.dir": "/in", "mapred.output.dir": "/out", "mapred.map.tasks": 1 };
  const all = { ...common, "mapred.output.key.class": TEXT, ...properties };
  return `<map-reduce>${configuration(all)}${after}</map-reduce>`;
}

const java = (main, args, { before = "", options = "", after = "" } = {}) =>
  `<java>${before}<main-class>${main}</main-class>${options}${args.map((arg) => `<arg>${arg}</arg>`).join("")}${after}</java>`;

/** `thorough` adds the cases that the engine has no bearing on. */
export function javaSuite(open, { thorough }) {
  let engine, jar;
  beforeAll(async () => {
    [engine, jar] = await Promise.all([open(), fixtureJar()]);
  });
  afterAll(() => engine?.close());

  async function run(body, data = WORDS, files = library(jar)) {
    const result = await runToEnd(engine, { ...files, "workflow.xml": workflowXml([action("it", body)]) }, { data });
    return { ...result, ...result.nodes.it };
  }

  async function outputOf({ root, message }, folder = "out") {
    expect(message).toBeUndefined();
    const entries = await engine.store.list(`${root}/${folder}`, { recursive: true });
    const read = async ({ path }) => [relative(`${root}/${folder}`, path), String(await engine.store.get(path))];
    return Object.fromEntries(await Promise.all(entries.map(read)));
  }

  test("a driver's job with its own Writable, grouping, partitioner, inputs, outputs and cache gives Hadoop's files", async () => {
    const users = ["ann", "bo", "cyril", "dee", "éva", "al"];
    const visits = (count, format) =>
      Array.from({ length: count }, (_, i) => format(users[((i * i) % 7) % 6], (i * 37) % 101)).join("");
    const data = {
      "banned.txt": "bo\n",
      "csv/1": visits(60, (user, time) => `${time},${user}\n`),
      "tsv/1": visits(25, (user, time) => `${user}\t${time + 200}\n`),
    };
    const local = folderWith(data);
    const hadoop = startHadoop({ classpath: [jar] });
    const expected = await hadoop.tool("fixture.Visits", [local]).finally(() => hadoop.stop());
    const files = Object.entries(filesIn(join(local, "out"))).filter(([name]) => !name.endsWith(".crc"));

    const result = await run(java("fixture.Visits", ["/"]), data);
    expect(await outputOf(result)).toEqual(Object.fromEntries(files));
    expect(files.map(([name]) => name)).toEqual(expect.arrayContaining(["banned-m-00001", "part-r-00002"]));
    const kept = Number(/kept (\d+) at 1.0/.exec(String(expected.stdout))[1]);
    expect(result.counters).toMatchObject({ "fixture.Visits$Seen": { KEPT: kept }, Cache: { bytes: 6 } });
    expect(result.log).toContain(`kept ${kept} at 1.0`);
  });

  test("an attempt that fails after writing leaves nothing in the output", async () => {
    const result = await run(job({ ...SUMMING, "fail.once": true }));
    expect(await outputOf(result)).toEqual({ _SUCCESS: "", "part-00000": SUMS });
    expect(result.counters["org.apache.hadoop.mapreduce.JobCounter"]).toMatchObject({
      TOTAL_LAUNCHED_MAPS: 2,
      NUM_FAILED_REDUCES: 1,
    });
    expect(result.counters[TASK_COUNTERS]).toMatchObject({ MAP_INPUT_RECORDS: 3, REDUCE_OUTPUT_RECORDS: 3 });
  });

  test("a job's own committer is called once its tasks are done", async () => {
    const result = await run(job({ ...SUMMING, "mapred.output.committer.class": "fixture.Old$Listing" }));
    expect(await outputOf(result)).toEqual({ _SUCCESS: "", _list: "_SUCCESS\npart-00000\n", "part-00000": SUMS });
  });

  test("the bridge passes its own tests", async () => {
    const junit = [fetchedJar("junit"), fetchedJar("hamcrest-core")];
    const classes = ["FailureTest", "fs.StoreFileSystemTest", "task.GroupsTest"].map((name) => `windrow.${name}`);
    const files = library(await compileJar("java/test", junit), ...junit);
    const { log, status } = await run(java("org.junit.runner.JUnitCore", classes), {}, files);
    expect(log).toMatch(/OK \(\d+ tests\)/);
    expect(status).toBe("OK");
  });

  test("an exception in a mapper gives its message and the user's frames, and no output", async () => {
    const properties = { "mapred.mapper.class": "fixture.Old$Faulty", "mapreduce.map.maxattempts": 1 };
    const { errorMessage, root } = await run(job(properties), { "in/a": "seven\n" });
    expect(errorMessage).toMatch(
      /^The map task 0 failed: java.lang.NumberFormatException: For input string: "seven"(\n\tat fixture.Old\$Faulty.map\(Old.java:\d+\))+$/,
    );
    expect(await engine.store.list(root, { recursive: true })).toHaveLength(1);
  });

  describe("Oozie's examples run unchanged", needs(SHARED), () => {
    const example = (path) => readFileSync(shared(`corpus/oozie/examples/${path}`), "utf8");
    const home = "user/tester/examples";
    const properties = {
      nameNode: "hdfs://localhost:8020",
      resourceManager: "localhost:8032",
      queueName: "default",
      examplesRoot: "examples",
      outputDir: "map-reduce",
    };

    function runExample(file, more = {}) {
      const lib = library(fetchedJar("oozie-examples"));
      const child = { ...lib, "workflow.xml": example("apps/map-reduce/workflow.xml") };
      const data = Object.fromEntries(
        Object.entries(child).map(([name, content]) => [`${home}/apps/map-reduce/${name}`, content]),
      );
      data[`${home}/input-data/text/data.txt`] = example("input-data/text/data.txt");
      const files = { ...lib, "workflow.xml": example(`apps/${file}`) };
      return runToEnd(engine, files, { data, properties: { ...properties, ...more } });
    }

    test.each([
      ["map-reduce/workflow.xml", "map-reduce"],
      ["map-reduce/workflow-with-config-class.xml", "map-reduce"],
      ["subwf/workflow.xml", "subwf"],
    ])("%s", async (file, folder) => {
      let offset = 0;
      const lines = example("input-data/text/data.txt")
        .split(/(?<=\n)/)
        .map((line) => {
          offset += Buffer.byteLength(line);
          return `${offset - Buffer.byteLength(line)}\t${line.replace(/\n?$/, "\n")}`;
        });
      const output = await outputOf(await runExample(file), `${home}/output-data/${folder}`);
      expect(output).toEqual({ _SUCCESS: "", "part-00000": lines.join("") });
    });

    test("java-main", async () => {
      const { nodes } = await runExample("java-main/workflow.xml");
      expect(nodes["java-node"]).toMatchObject({ status: "OK", log: expect.stringContaining("Argument[1]: Oozie!") });
    });

    test("datelist-java-main", async () => {
      const range = {
        START: "2009-02-01T01:00Z",
        END: "2009-02-01T01:30Z",
        EXPECTED_DATE_RANGE: "2009-02-01T01:00Z,2009-02-01T01:15Z",
      };
      const step = { FREQUENCY: "15", TIMEUNIT: "MINUTES", TIMEZONE: "UTC" };
      expect((await runExample("datelist-java-main/workflow.xml", { ...range, ...step })).status).toBe("SUCCEEDED");
    });

    test("the user guide's word count", async () => {
      const [xml] = /<workflow-app name="WordCountWithJava".*?<\/workflow-app>/s.exec(
        readFileSync(shared("reference/oozie-user-guide.txt"), "utf8"),
      );
      const files = { ...library(fetchedJar("hadoop-mapreduce-examples")), "workflow.xml": xml };
      const own = { jobTracker: "localhost:8032", inputDir: "/in", outputDir: "/out", reduceNum: "1" };
      const result = await runToEnd(engine, files, { data: WORDS, properties: { ...properties, ...own } });
      expect(await outputOf(result)).toEqual({ _SUCCESS: "", "part-r-00000": "fork\t1\nhay\t3\nrake\t2\n" });
    });
  });

  if (!thorough) return;

  test("a task has fresh static fields, its JVM options, its environment and the action's files", async () => {
    const properties = {
      "mapred.mapper.class": "fixture.Old$Surroundings",
      "mapred.reduce.tasks": 0,
      "mapreduce.map.memory.mb": 320,
      "mapred.child.java.opts": "-XX:MaxPermSize=64m -Dcrop='sweet clover'",
      "mapreduce.map.env": "FIELD=north",
    };
    const data = { "in/a": "aaa\n", "in/b": "bb\n", "in/c": "c\n" };
    const result = await run(job(properties, "<file>my notes.txt#notes</file>"), data, {
      ...library(jar),
      "my notes.txt": "dry",
    });
    const found = "\t1 small sweet clover north dry dry\n";
    expect(await outputOf(result)).toEqual({
      _SUCCESS: "",
      "part-00000": `aaa${found}`,
      "part-00001": `bb${found}`,
      "part-00002": `c${found}`,
    });
    expect(String(await engine.store.get(`${result.job.records}/logs/map-1.0.log`))).toBe("mapping bb\n");
  });

  test("grouping before the combiner, with spills and compression, gives what Hadoop's sort buffer does", async () => {
    const lines = Array.from({ length: 40_000 }, (_, i) => `w${(i * i) % 30_011} w${i % 7} w${i % 1000}\n`);
    const sum = (minsize) => {
      const tuning = {
        "mapreduce.task.io.sort.mb": 1,
        "mapreduce.map.output.compress": true,
        "windrow.java.grouping.minsize": minsize,
      };
      return run(job({ ...SUMMING, ...tuning, "mapred.combiner.class": "fixture.Old$Sum", "mapred.reduce.tasks": 3 }), {
        "in/a": lines.join(""),
      });
    };
    const [grouped, sorted] = [await sum(0), await sum(2 ** 30)];
    expect(await outputOf(grouped)).toEqual(await outputOf(sorted));
    const { MAP_OUTPUT_BYTES, COMBINE_OUTPUT_RECORDS } = sorted.counters[TASK_COUNTERS];
    expect(grouped.counters[TASK_COUNTERS]).toMatchObject({
      MAP_OUTPUT_RECORDS: 120_000,
      COMBINE_INPUT_RECORDS: 120_000,
      MAP_OUTPUT_BYTES,
    });
    expect(grouped.counters[TASK_COUNTERS].COMBINE_OUTPUT_RECORDS).toBeLessThan(COMBINE_OUTPUT_RECORDS);
  });

  test("an input that is replaced during the job fails it by name", async () => {
    const { errorMessage } = await run(job({ "mapred.mapper.class": "fixture.Old$Faulty" }), { "in/é a": "replace\n" });
    expect(errorMessage).toContain("/in/é a was changed while the job was reading it.");
  });

  test("a config class chooses the output and the reducers", async () => {
    const result = await run(job({}, "<config-class>fixture.Old$Configurator</config-class>"));
    const output = await outputOf(result, "user/tester/chosen");
    expect(Object.keys(output)).toEqual(["_SUCCESS", "part-00000", "part-00001"]);
    expect(
      Object.values(output)
        .join("")
        .split(/(?<=\n)/)
        .sort()
        .join(""),
    ).toBe(SUMS);
    expect((await engine.store.list(result.root)).map(({ path }) => relative(result.root, path))).toEqual([
      "in",
      "user",
    ]);
  });

  test("a launcher's main class of the user's own submits the job", async () => {
    const result = await run(job({ ...SUMMING, "oozie.launcher.action.main.class": "fixture.Old$Launcher" }));
    expect((await outputOf(result))["part-00000"]).toBe(SUMS.replaceAll("\t", "="));
  });

  test("an uber jar brings the jars inside it", async () => {
    const outer = join(folderWith(), "uber.jar");
    execFileSync("jar", ["--create", "--file", outer, "-C", folderWith(library(jar)), "."]);
    const files = { "jars/uber.jar": readFileSync(outer) };
    const result = await run(job({ ...SUMMING, "oozie.mapreduce.uber.jar": "jars/uber.jar" }), WORDS, files);
    expect((await outputOf(result))["part-00000"]).toBe(SUMS);
  });

  test("a driver that runs out of time is told of Lambda's limit", async () => {
    const context = {
      store: engine.store,
      root: { folder: folderWith(), user: "tester" },
      job: newJobRef(),
      run: { id: "run" },
      deadline: Date.now() + 3500,
      signal: new AbortController().signal,
      configuration: async () => ({}),
      files: async () => [],
      classpath: async () => [jar],
      sharedSets: async () => [],
      log() {},
    };
    const hanging = launch(context, { mainClass: "fixture.Main", args: ["hang"], options: [], properties: {} });
    await expect(hanging).rejects.toThrow("A driver on Lambda has at most 15 minutes");
  });

  test("a streaming command runs beside a Java class", async () => {
    const body = job({ "mapred.mapper.class": "fixture.Old$Words" }).replace(
      ">",
      "><streaming><reducer>wc -l</reducer></streaming>",
    );
    expect((await outputOf(await run(body)))["part-00000"].trim()).toBe("6");
  });

  test("an empty input folder gives an empty part", async () => {
    expect(await outputOf(await run(job(SUMMING), { "in/_hidden": "" }))).toEqual({ _SUCCESS: "", "part-00000": "" });
  });

  const faulty = { "mapred.mapper.class": "fixture.Old$Faulty" };
  test.each([
    [
      "a missing class",
      { "mapred.mapper.class": "shop.Gone" },
      "1",
      /^The map task 0 failed: java.lang.ClassNotFoundException: Class shop.Gone not found\nCheck the name/,
    ],
    [
      "a wrong key type",
      faulty,
      "mistype",
      /^The map task 0 failed: .*Type mismatch in key from map: expected .*Text, received .*IntWritable\n\tat fixture.Old\$Faulty.map/,
    ],
    [
      "a missing input",
      { ...faulty, "mapred.input.dir": "/gone" },
      "1",
      /^The setup task 0 failed: .*Input path does not exist: \/gone$/,
    ],
    ["System.exit in a task", { ...faulty, "mapreduce.map.maxattempts": 1 }, "exit", /The JVM exited with status 7/],
    [
      "a task that hangs",
      { ...faulty, "mapreduce.map.maxattempts": 1, "mapreduce.task.timeout": 8000 },
      "hang",
      /timed out after 8 s/,
    ],
    [
      "a JVM that cannot start",
      { ...faulty, "mapreduce.map.maxattempts": 1, "mapreduce.map.java.opts": "-Xmx1k" },
      "1",
      /Too small maximum heap/,
    ],
  ])("%s is explained", async (_name, properties, line, message) => {
    expect((await run(job(properties), { "in/a": line })).errorMessage).toMatch(message);
  });

  test("a java action gets its arguments, options and configuration, and gives its data and files", async () => {
    const parts = {
      before: `<prepare><delete path="/in"/></prepare>${configuration({ weather: "fair &amp; dry" })}`,
      options: `<java-opts>-Dcrop=rye\n -Dfield="the north"</java-opts>`,
      after: "<capture-output/>",
    };
    const result = await run(java("fixture.Main", ["report", "two words", "", "é $HOME"], parts));
    expect(result.data).toEqual({
      arguments: "report|two words||é $HOME",
      option: "rye the north",
      property: "fair & dry",
    });
    expect(filesIn(result.root)).toEqual({ "user/tester/note.txt": "hay" });
  });

  test("a job that a driver does not wait for still runs to its end", async () => {
    const result = await run(java("fixture.Main", ["submit", "/in/b", "/out"]));
    expect((await outputOf(result))["part-00000"]).toBe("fork\t8\nhay\t8\n");
  });

  test.each([
    [["exit", "0"], undefined, undefined],
    [["exit", "3"], "3", /^Main Class \[fixture.Main\], exit code \[3\]$/],
    [
      ["winter"],
      "JA018",
      /^java.lang.IllegalStateException: no hay in winter\n\tat fixture.Main.main\(Main.java:\d+\)$/,
    ],
    [["run", "/in/b", "/out"], "JA018", /Job failed!.*The job "chore" failed: .*For input string: "hay fork"/s],
  ])("a java action that is told to %j ends with the code %s", async (args, code, message) => {
    const { status, errorCode, errorMessage } = await run(java("fixture.Main", args));
    expect({ status, errorCode, errorMessage }).toEqual({
      status: code ? "ERROR" : "OK",
      errorCode: code,
      errorMessage: message && expect.stringMatching(message),
    });
  });
}
