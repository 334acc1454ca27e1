// Real Hadoop in local mode: the reference for output, and the peer for speed. It needs `java` and `mvn`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { classpathOf } from "./maven.ts";

const settings = fileURLToPath(new URL("hadoop", import.meta.url));

/** Hadoop's settings and jars. */
const hadoopClasspath = () => `${settings}:${classpathOf(settings)}`;

/** The path of an artifact that the pom names. */
export function fetchedJar(artifact) {
  const folder = dirname(hadoopClasspath().split(":").at(-1));
  const name = readdirSync(folder).find((file) => new RegExp(`^${artifact}-\\d`).test(file));
  return join(folder, name);
}

/** The arguments of `java` that come before a main class, for Hadoop on every core. `classpath` adds to Hadoop's. */
export function hadoopJavaOptions(classpath = []) {
  const cores = `-Dcores=${availableParallelism()}`;
  return ["-Xmx4g", "-XX:+UseParallelGC", cores, "-cp", [hadoopClasspath(), ...classpath].join(":")];
}

/**
 * Starts one JVM for any number of commands, which it runs in turn. Give them absolute paths. Each resolves to
 * `{ status, stdout, log, counters }`, where `stdout` is a Buffer.
 */
export function startHadoop({ classpath = [] } = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "hadoop-"));
  const options = ["-XX:TieredStopAtLevel=1", `-Djava.io.tmpdir=${cwd}`, `-Dhadoop.tmp.dir=${cwd}`];
  const jvm = spawn("java", [...options, ...hadoopJavaOptions(classpath), join(settings, "Driver.java")], {
    cwd,
    env: { ...process.env, LC_ALL: "C.UTF-8" },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const exited = once(jvm, "exit");
  const replies = createInterface(jvm.stdout)[Symbol.asyncIterator]();

  /** Runs a class that implements Hadoop's `Tool`, generic options and all. */
  async function tool(className, args) {
    jvm.stdin.write(`${JSON.stringify([className, ...args])}\n`);
    const { done, value } = await replies.next();
    if (done) throw new Error(`Hadoop's JVM ended while it ran ${className}.`);
    const reply = JSON.parse(value);
    return { ...reply, stdout: Buffer.from(reply.stdout, "base64") };
  }

  return {
    tool,
    streaming: (args) => tool("streaming", args),
    fs: (args) => tool("org.apache.hadoop.fs.FsShell", args),
    /** Runs a job that is given by its properties alone. */
    job: (properties) =>
      tool(
        "job",
        Object.entries(properties).flatMap(([name, value]) => ["-D", `${name}=${value}`]),
      ),
    async stop() {
      jvm.stdin.end();
      await exited;
      rmSync(cwd, { recursive: true, force: true });
    },
  };
}
