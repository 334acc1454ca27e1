import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { startWindrow, windrow } from "../support/command.ts";
import { filesIn, folderWith, project } from "../support/folders.ts";
import { fixtureJar } from "../support/java.ts";
import { JAVA, needs } from "../support/needs.ts";
import { jarSuite } from "./jar-suite.ts";

const eventually = (check) => vi.waitFor(check, { timeout: 150_000, interval: 100 });

// Each worker starts a JVM. The Java example, below, runs on several.
describe("Hadoop's examples give what they give on Hadoop", needs(...JAVA), () =>
  jarSuite(folderWith, ["--workers", "1"]),
);

describe("windrow jar", needs(...JAVA), () => {
  let jar;
  beforeAll(async () => {
    jar = await fixtureJar();
  });

  test("options before the jar are windrow's, and so are a few after it, up to --", async () => {
    const args = ["print", "-D", "a=b", "--workers", "1", "--input", "é", "--", "--json"];
    const { status, stdout } = await windrow(["jar", "-D", "crop=rye", "--output", "o", jar, "fixture.Main", ...args]);
    expect({ status, stdout }).toEqual({ status: 0, stdout: "[print, -D, a=b, --input, é, --json, o] rye\n" });
  });

  test("the exit status is the driver's, and a missing main class is a refusal", async () => {
    expect((await windrow(["jar", jar, "fixture.Main", "exit", "3"])).status).toBe(3);
    const { status, stderr } = await windrow(["jar", jar, "fixture.Gone"]);
    expect(status).toBe(2);
    expect(stderr).toMatch(/^windrow: java.lang.ClassNotFoundException: fixture.Gone\n[^\n]*\n$/);
  });

  test("--dry-run plans the first job and only pretends to delete, and --max-cost refuses it", async () => {
    const files = { in: "hay\nrake\n", "out/old": "kept" };
    const cwd = folderWith(files);
    const command = ["jar", jar, "fixture.Main", "replace", "in", "out"];
    const planned = await windrow([...command, "--dry-run", "--json"], { cwd });
    expect(planned).toMatchObject({ status: 0, stderr: expect.stringContaining(`would delete ${cwd}/out`) });
    expect(JSON.parse(planned.stdout).actions).toMatchObject([{ bytes: 9, reducers: 1 }]);
    expect(planned.stderr).not.toContain("went on");
    expect(filesIn(cwd)).toEqual(files);

    const refusal = { status: 2, stderr: expect.stringMatching(/^windrow: .* above --max-cost 0.\n$/) };
    expect(await windrow([...command, "--max-cost", "0"], { cwd })).toMatchObject(refusal);
  });

  test("--json lists the jobs, and a failed one leaves nothing in the working folder", async () => {
    const cwd = folderWith({ in: "seven\n" });
    const { status, stdout } = await windrow(["jar", jar, "fixture.Main", "run", "in", "out", "--json"], { cwd });
    expect(status).toBe(1);
    const action = { name: "chore", status: "ERROR", errorMessage: expect.stringContaining('"seven"') };
    expect(JSON.parse(stdout)).toMatchObject({ name: "fixtures.jar", status: "FAILED", actions: [action] });
    expect(readdirSync(cwd)).toEqual(["in"]);
  });

  test.each(["SIGKILL", "SIGTERM"])("after %s no JVM is left, nor any of its files", async (signal) => {
    const [cwd, temporary] = [folderWith({ in: "hang\n" }), folderWith()];
    const args = ["jar", "-D", `pid.file=${cwd}/pid`, "--workers", "1", jar, "fixture.Main", "run", "in", "out"];
    const { child, finished } = startWindrow(args, { cwd, env: { TMPDIR: temporary } });
    const pid = await eventually(() => /^\d+$/.exec(readFileSync(join(cwd, "pid"), "utf8"))[0]);
    child.kill(signal);
    // The driver holds the command's output open for as long as it lives.
    await finished;
    const state = () => spawnSync("ps", ["-o", "stat=", "-p", pid], { encoding: "utf8" }).stdout.trim();
    await eventually(() => expect(state()).toMatch(/^(Z.*)?$/));
    await eventually(() => expect(readdirSync(temporary)).toEqual([]));
    expect(existsSync(join(cwd, "out"))).toBe(false);
  });

  test("the Java example builds, and runs as a workflow and as a jar", async () => {
    const app = folderWith();
    cpSync(join(project, "examples/java-word-count"), app, { recursive: true });
    const env = { ...process.env, WINDROW: `${process.execPath} ${join(project, "dist/windrow.cjs")}` };
    execFileSync("sh", [join(app, "build.sh")], { env });
    const cwd = folderWith({ "in.gz": gzipSync("b a\nb\n") });
    const options = { cwd, env: { TMPDIR: folderWith() } };
    const runs = await Promise.all([
      windrow(["run", app, "--input", "in.gz", "--output", "by-workflow"], options),
      windrow(["jar", join(app, "lib/word-count.jar"), "example.WordCount", "in.gz", "by-jar"], options),
    ]);
    expect(runs).toMatchObject([{ status: 0 }, { status: 0 }]);
    const counts = { _SUCCESS: "", "part-r-00000": "a\t1\nb\t2\n" };
    expect([filesIn(join(cwd, "by-workflow")), filesIn(join(cwd, "by-jar"))]).toEqual([counts, counts]);
    await eventually(() => expect(readdirSync(options.env.TMPDIR)).toEqual([]));
  });
});

test.each([
  ["no Java", {}, "none is installed"],
  ["too old a Java", { "bin/java": "#!/bin/sh\necho 'java full version \"1.8.0_402\"' >&2\n" }, "is Java 8"],
])("with %s, the message says what to install", async (_name, files, fault) => {
  const home = folderWith({ ...files, "job.jar": "" });
  execFileSync("chmod", ["-R", "+x", home]);
  const { status, stderr } = await windrow(["jar", join(home, "job.jar")], { env: { JAVA_HOME: home, PATH: home } });
  expect(status).toBe(2);
  expect(stderr).toMatch(new RegExp(`${fault}. Install a Java 17 or 21 runtime`));
});
