import { chmodSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { Heartbeat } from "../../../lib/mapreduce/tasks/heartbeat.ts";
import { windrow } from "../../support/command.ts";
import { filesIn, folderWith } from "../../support/folders.ts";
import { callTask, contextOf, driveJob, newJobRef, specOf } from "../../support/jobs.ts";
import { SLOW } from "../../support/needs.ts";

/** Runs a map-only job over one file, with `scripts` shipped. */
async function map(command, { scripts = {}, input = "one\ntwo\n", properties = {}, call = undefined } = {}) {
  const root = folderWith({ "in/data": input, ...scripts });
  const files = Object.keys(scripts).map((link) => ({ path: join(root, link), link, unpack: false }));
  const all = { "stream.map.streamprocessor": encodeURIComponent(command), "mapred.reduce.tasks": "0" };
  const job = newJobRef();
  const spec = specOf(root, { ...all, "mapred.map.tasks": "1", ...properties }, { files });
  const result = await driveJob(contextOf(), job, spec, call);
  return { ...result, job, output: existsSync(join(root, "out")) ? filesIn(join(root, "out")) : undefined };
}

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // A process that nobody has reaped yet still answers.
    return !existsSync("/proc/self") || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

describe("a command that fails", () => {
  test("is told with its status, its input and the end of its standard error, and leaves no output", async () => {
    const { message, output } = await map("sh -c 'cat; seq 100 >&2; echo reporter:status:parsing >&2; exit 7'");
    expect(message).toMatch(/exited with status 7, on \S+\/in\/data/);
    expect(message).toMatch(/last status: parsing.*\n {2}81\n.*\n {2}100/s);
    expect(message).not.toContain("\n  80\n");
    expect(output).toBeUndefined();
  });

  test("in silence, as grep does, is told how that can be allowed", async () => {
    expect((await map("grep three")).message).toContain("stream.non.zero.exit.is.failure=false");
  });

  test("by a signal is told with its name", async () => {
    expect((await map("sh -c 'kill -SEGV $$'")).message).toContain("status 139 (SIGSEGV)");
  });

  test("once is tried again, and its first output and counters are dropped", async () => {
    const script = "cat; echo reporter:counter:G,runs,1 >&2; case $mapreduce_task_attempt_id in *_0) exit 1; esac";
    const { output, counters } = await map(`sh -c '${script}'`);
    expect(output["part-00000"]).toBe("one\t\ntwo\t\n");
    expect(counters.G).toEqual({ runs: 1 });
  });
});

describe("a script as people save it", () => {
  const PYTHON = "import sys\nprint(len(sys.stdin.read()))\n";

  test.each([
    ["CRLF in its #! line", "#!/bin/sh\r\ncat\r\n", /map has CRLF line ends/],
    ["CRLF after env", "#!/usr/bin/env sh\r\ncat\r\n", /map has CRLF line ends/],
    ["CRLF and no #! line", "cat\r\n", /map has CRLF line ends/],
    ["lone CRs", "#!/bin/sh\rcat\r", /map ends its lines with a lone CR/],
    ["no #! line", PYTHON, /map has no #! line/],
    ["a byte-order mark", `\ufeff#!/usr/bin/env python3\n${PYTHON}`, /map starts with a byte-order mark/],
    ["a missing Python", `#!/usr/bin/env python1.5\n${PYTHON}`, /asks for python1.5, which is not there/],
    ["a missing interpreter", "#!/no/such/perl\n", /asks for \/no\/such\/perl/],
  ])("with %s fails with its cause", async (_, script, cause) => {
    expect((await map("map", { scripts: { map: script } })).message).toMatch(cause);
  });

  test("with CRLF is named when a shell is to read it", async () => {
    const { message } = await map("sh map.sh", { scripts: { "map.sh": "cat\r\n" } });
    expect(message).toContain("map.sh has CRLF line ends");
  });

  test("with no run bit needs one only if it is not shipped", async () => {
    const script = join(folderWith({ map: "#!/bin/sh\ncat\n" }), "map");
    expect((await map(script)).message).toMatch(/has no run bit/);
    chmodSync(script, 0o755);
    expect((await map(script)).status).toBe("succeeded");
  });

  test("that calls python is pointed to python3", async () => {
    const bin = folderWith();
    symlinkSync("/bin/sh", join(bin, "python3"));
    vi.stubEnv("PATH", bin);
    const { message } = await map("python map.py").finally(vi.unstubAllEnvs);
    expect(message).toMatch(/python is not in the working folder or on PATH. This machine has python3/);
  });
});

test("a pipe symbol, which no shell reads, is pointed out", async () => {
  expect((await map("cat | sort")).message).toContain("No shell reads the command");
});

test("standard error is kept in the job's records", async () => {
  const { job } = await map("sh -c 'echo a remark >&2; echo reporter:status:fine >&2'");
  expect(Object.values(filesIn(join(job.records, "logs")))).toEqual(["a remark\n"]);
});

test("files left in the task's output folder join the job's", async () => {
  const { output } = await map(`sh -c 'wc -l > "$mapreduce_task_output_dir/count"'`);
  expect(output.count.trim()).toBe("2");
});

test("a property too long for the environment is cut, with a warning", async () => {
  const { status, notes } = await map("cat", { properties: { long: "x".repeat(200_000) } });
  expect(status).toBe("succeeded");
  expect(notes.join()).toContain("long does not fit");
});

test("a line of 100 MB passes through", async () => {
  const { output } = await map("cat", { input: `${"x".repeat(100e6)}\n` });
  expect(output["part-00000"].length).toBe(100e6 + 2);
});

test("a child left in the background neither holds the job up nor outlives it", async () => {
  const { output } = await map("sh -c 'sleep 600 & echo $!'");
  await vi.waitFor(() => expect(isRunning(Number(output["part-00000"]))).toBe(false), 30_000);
});

test("a hung command is killed with its children", SLOW, async () => {
  const folder = folderWith({ in: "a\n", "hang.sh": 'sleep 600 & echo $$ $! > "$1"\ntrap "" TERM\nwait\n' });
  const limits = ["-D", "mapreduce.task.timeout=4000", "-D", "mapreduce.map.maxattempts=1"];
  const mapper = `sh hang.sh ${folder}/pids`;
  const args = ["streaming", ...limits, "-input", "in", "-output", "out", "-mapper", mapper];
  const { status, stderr } = await windrow(args, { cwd: folder });
  expect(status).toBe(1);
  expect(stderr).toContain("mapreduce.task.timeout");
  const pids = readFileSync(join(folder, "pids"), "utf8").split(" ").map(Number);
  await vi.waitFor(() => expect(pids.map(isRunning)).toEqual([false, false]), 30_000);
});

test("short of time, only a command that is said to be stateless hands on the rest", async () => {
  const input = "a line of the input\n".repeat(200_000);
  const hurried = new Heartbeat();
  hurried.askToStop();
  const call = (task) => callTask(contextOf(), task, hurried);
  const countsOf = ({ output }) => Object.values(output).filter(Boolean).map(Number);

  expect(countsOf(await map("wc -l", { input, call }))).toEqual([200_000]);
  const pieces = countsOf(await map("wc -l", { input, call, properties: { "windrow.streaming.stateless": "true" } }));
  expect(pieces.length).toBeGreaterThan(1);
  expect(pieces.reduce((a, b) => a + b)).toBe(200_000);
});
