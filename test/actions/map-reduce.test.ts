import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { afterAll, expect, test, vi } from "vitest";
import { EmbeddedEngine } from "../../lib/engines/embedded/engine.ts";
import { startRun } from "../../lib/workflows/runs/submit.ts";
import { filesIn, folderWith } from "../support/folders.ts";
import { action, jobFile, mapReduce, runToEnd, submit, WORD_COUNT, workflowXml } from "../support/workflows.ts";

const engine = new EmbeddedEngine({ workers: 2 });
afterAll(() => engine.close());

const application = (body, files = {}) => ({
  "workflow.xml": workflowXml([action("job", body)]),
  "job.ts": WORD_COUNT,
  ...files,
});

test("<prepare> deletes files, folders and globs, and makes folders", async () => {
  const prepare = `<prepare>
    <delete path="hdfs://host/out"/><delete path="/old-*"/><delete path="file"/><delete path="/missing"/>
    <mkdir path="/made/deep"/>
  </prepare>`;
  const data = { "in/a": "a\n", "out/stale": "", "old-1/x": "", "old-2": "", older: "", "user/tester/file": "" };

  const { root } = await runToEnd(engine, application(mapReduce({}, prepare)), { data });

  expect(Object.keys(filesIn(root))).toEqual(["in/a", "older", "out/_SUCCESS", "out/part-r-00000"]);
  expect(await engine.store.stat(`${root}/made/deep`)).toMatchObject({ kind: "folder" });
});

test("a streaming command finds its <env>, its files, its archives and what lib/ holds", async () => {
  const packed = folderWith({ inside: "from an archive\n" });
  execFileSync("tar", ["czf", "pack.tgz", "inside"], { cwd: packed });
  const streaming = "<streaming><mapper>sh map.sh</mapper><env>A=1</env><env>B=${1 + 1}</env></streaming>";
  const shipped = "<file>bin/mapper.sh#map.sh</file><file>/shared/note</file><archive>pack.tgz#pack</archive>";
  const body = mapReduce({ "mapred.reduce.tasks": 0 }, streaming, shipped).replace("windrow.job", "unused");
  const files = {
    "bin/mapper.sh": `cat - note pack/inside table; echo "$A$B"`,
    "pack.tgz": readFileSync(`${packed}/pack.tgz`),
    "lib/table": "from lib\n",
  };

  const run = await runToEnd(engine, application(body, files), {
    data: { "in/a": "x\n", "shared/note": "from the root\n" },
  });

  expect(await run.read("out/part-00000"), run.message).toBe(
    "x\t\nfrom the root\t\nfrom an archive\t\nfrom lib\t\n12\t\n",
  );
});

test("a later node reads a job's counters", async () => {
  const say = `<kill name="say"><message>\${hadoop:counters("job")[RECORDS][MAP_IN]}</message></kill>`;
  const files = { "workflow.xml": workflowXml([action("job", mapReduce(), { ok: "say" }), say]), "job.ts": WORD_COUNT };

  expect((await runToEnd(engine, files, { data: { "in/a": "a\nb\nc\n" } })).message).toBe("3");
});

test("a run that is told to queue waits for the job that holds its output, and then replaces the result", async () => {
  const place = folderWith();
  const holds = jobFile(`async map(line, emit) {
    const { existsSync } = await import("node:fs");
    while (!existsSync("${place}/go")) await new Promise((go) => setTimeout(go, 20));
    emit("first", 1);
  }`);
  const first = await submit(engine, application(mapReduce(), { "job.ts": holds }), { data: { "in/a": "second\n" } });
  const inSameRoot = (output) => submit(engine, application(mapReduce()), { output, root: first.root });
  const [queued, impatient] = await Promise.all([inSameRoot("queue-and-replace"), inSameRoot("replace")]);
  await startRun(engine, first.id);
  await vi.waitFor(async () => expect(await engine.store.list(first.root, { recursive: true })).not.toHaveLength(1), {
    timeout: 60_000,
  });

  await Promise.all([startRun(engine, queued.id), startRun(engine, impatient.id)]);
  expect((await impatient.finished()).message).toContain(first.id);
  await engine.store.put(`${place}/go`, Buffer.alloc(0));

  expect([(await first.finished()).status, (await queued.finished()).status]).toEqual(["SUCCEEDED", "SUCCEEDED"]);
  expect(await first.read("out/part-r-00000")).toBe("second\t1\n");
});
