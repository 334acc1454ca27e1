import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { decodeFile } from "../formats/decode-file.ts";
import { escapePath } from "../formats/globs.ts";
import { MAX_SPLIT_SIZE } from "../formats/splits.ts";
import { Configuration, type Properties } from "../hadoop/configuration.ts";
import type { JobContext } from "../mapreduce/context.ts";
import type { JobSpec } from "../mapreduce/job.ts";
import { thisProcess } from "../mapreduce/owner.ts";
import { type AnyJob, checkJob } from "../programs/typescript/check-job.ts";
import { programOf } from "../programs/typescript/program.ts";
import { fileStore } from "../store/files.ts";
import { nameOf } from "../store/paths.ts";
import { driveJob } from "./drive.ts";

/** Lines; or lines by the name of their file, which in a job with `inputs` is the name of their input. */
export type TestInput = readonly string[] | Readonly<Record<string, readonly string[]>>;

export interface TestOptions {
  /** As given with `-D`. */
  properties?: Record<string, string>;
  /** The local paths that `context.sideFile` answers with, by name. */
  sideFiles?: Record<string, string>;
}

export interface TestResult {
  /** The lines of the parts, in order. A binary format reads as `windrow fs -text` shows it. */
  lines: string[];
  /** The lines of each of the job's `outputs`. */
  outputs: Record<string, string[]>;
  /** Counts by group, then by name: the job's own, and Hadoop's. */
  counters: Record<string, Record<string, number>>;
}

/** Trying again would only call the user's mocks again. */
const ONE_ATTEMPT = { "mapreduce.map.maxattempts": "1", "mapreduce.reduce.maxattempts": "1" };

/**
 * Runs what `defineJob` returned through the real planner, sort and formats, and throws if it fails. Its functions are
 * called on this thread, where mocks, breakpoints and coverage reach them.
 */
export async function runJob(job: object, input: TestInput, options: TestOptions = {}): Promise<TestResult> {
  const checked = checkJob(job);
  const folder = await mkdtemp(join(tmpdir(), "windrow-testing-"));
  try {
    const given = await writeInputs(folder, checked, input);
    const ref = { records: join(folder, "records"), scratch: join(folder, "scratch") };
    const result = await driveJob(contextOf(checked, options), ref, specOf(folder, given, options));
    if (result.status === "failed") throw new Error(result.message);
    return { ...(await readOutputs(join(folder, "output"), checked)), counters: result.counters };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Gives the properties by which the job reads them. */
async function writeInputs(folder: string, job: AnyJob, input: TestInput): Promise<Properties> {
  const paths: string[] = [];
  let bytes = 0;
  for (const [name, lines] of Object.entries(Array.isArray(input) ? { lines: input } : input)) {
    if (!Array.isArray(lines)) throw new TypeError("Give runJob an array of lines, or an object of such arrays.");
    if (name.split("/").includes("..")) throw new TypeError(`"${name}" cannot be the name of an input.`);
    const content = Buffer.from(lines.map((line) => `${line}\n`).join(""));
    await fileStore.put(join(folder, "input", name), content);
    paths.push(`${job.inputs ? `${name}=` : ""}/input/${escapePath(name)}`);
    bytes += content.length;
  }
  // With one mapper, `reduce` would get a single fold of each key, and a job that counts on that would pass.
  const halves = job.combine && bytes > 0 ? { [MAX_SPLIT_SIZE]: String(Math.ceil(bytes / 2)) } : undefined;
  return { "mapreduce.input.fileinputformat.inputdir": paths.join(","), ...halves };
}

function contextOf(job: AnyJob, options: TestOptions): JobContext {
  const sideFiles = new Map(Object.entries(options.sideFiles ?? {}).map(([name, path]) => [name, resolve(path)]));
  return {
    store: fileStore,
    fleet: { kind: "threads", workers: 1, megabytes: 256 },
    loadProgram: async ({ conf }) => programOf({ job, conf, explain, sideFiles }),
  };
}

const explain = (error: unknown) => (error instanceof Error && error.stack) || String(error);

function specOf(folder: string, given: Properties, { properties = {} }: TestOptions): JobSpec {
  const output = { "mapreduce.output.fileoutputformat.outputdir": "/output" };
  return {
    name: "runJob",
    owner: thisProcess(),
    properties: new Configuration(ONE_ATTEMPT, given, properties, output).properties,
    root: { folder, user: "test" },
    files: [],
    classpath: [],
    replaceOutput: false,
  };
}

async function readOutputs(folder: string, job: AnyJob): Promise<Omit<TestResult, "counters">> {
  const files = await fileStore.list(folder);
  async function linesOf(output: string): Promise<string[]> {
    const parts = files.filter(({ path }) => nameOf(path).startsWith(`${output}-`));
    const texts = await Promise.all(parts.map((part) => text(decodeFile(fileStore, part))));
    return texts.join("").split("\n").slice(0, -1);
  }
  const outputs: Record<string, string[]> = {};
  for (const name of Object.keys(job.outputs ?? {})) outputs[name] = await linesOf(name);
  return { lines: await linesOf("part"), outputs };
}
