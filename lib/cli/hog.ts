// Runs a Hog program's @Main here, and its job on an engine.
import { randomUUID } from "node:crypto";
import { loadAction } from "../client/load-action.ts";
import { givenProperties, withEngine } from "../client/settings.ts";
import { messageOf, Refusal, UserError } from "../errors.ts";
import { commandLineGlob, escapeGlob, expandGlob, joinPathList, splitPathList } from "../formats/globs.ts";
import { Configuration } from "../hadoop/configuration.ts";
import { bundleProgram, sourceText } from "../programs/hog/code-bundle.ts";
import { type Compiled, compile, link } from "../programs/hog/compile.ts";
import { HogException, type SourcePlace } from "../programs/hog/runtime/exceptions.ts";
import { openStore } from "../store/open.ts";
import { commandLinePath, isS3, joinPath, nameOf, parentOf } from "../store/paths.ts";
import type { Store } from "../store/store.ts";
import { putCodeBundle } from "../workflows/application/code-bundles.ts";
import { uploadFile } from "../workflows/application/upload.ts";
import type { Engine } from "../workflows/engine.ts";
import { type CommandOptions, DEFAULT_STACK } from "./command-options.ts";
import { runInForeground } from "./foreground.ts";

/** What `mapReduce()` runs. `file` and `output` are store paths, and `inputs` are globs as they were typed. */
interface HogJob {
  file: string;
  program: Compiled;
  inputs: string[];
  output: string;
  options: CommandOptions;
}

/** Ends @Main once the job's failure has been shown. */
class JobFailed extends Error {}

export async function runHog(typed: string, { hdfs, ...given }: CommandOptions & { hdfs?: boolean }): Promise<void> {
  const options = { ...given, stack: given.stack ?? (hdfs ? DEFAULT_STACK : undefined) };
  const store = openStore();
  const file = commandLinePath(typed);
  const program = compile(typed, await readSource(store, file));
  const { main } = link(program, options.json ? console.error : console.log);
  const job = program.callsMapReduce ? await describeJob(store, file, program, options) : undefined;
  if (options.dryRun) return dryRun(job);
  try {
    await main(async (site) => job && withEngine(options, (engine) => runJob(engine, job, site)));
  } catch (error) {
    // These two come from `mapReduce()`, before its job has started.
    const isRefusal = error instanceof HogException && error.kind.startsWith("File");
    if (isRefusal) throw new Refusal(error.message);
    if (!(error instanceof JobFailed)) throw error;
  }
}

/** Plans the job, and runs no part of @Main. Input on this machine is planned here, so that none is uploaded. */
async function dryRun(job: HogJob | undefined): Promise<void> {
  if (!job) throw new Refusal("The program never calls mapReduce(), so --dry-run has no job to plan.");
  const isLocal = ![job.output, ...job.inputs.map(commandLinePath)].every(isS3);
  const options = { ...job.options, stack: isLocal ? undefined : job.options.stack };
  await withEngine(options, (engine) => submit(engine, { ...job, options }, job.inputs, job.output));
}

async function readSource(store: Store, file: string): Promise<string> {
  const bytes = (await store.stat(file))?.kind === "file" ? await store.get(file) : undefined;
  if (!bytes) throw new Refusal(`There is no file ${file}.`);
  return sourceText(bytes);
}

/** Refuses what it can before @Main starts. */
async function describeJob(store: Store, file: string, program: Compiled, options: CommandOptions): Promise<HogJob> {
  if (!options.input || options.output === undefined) {
    throw new Refusal(`${nameOf(file)} calls mapReduce(), so it needs --input PATH and --output FILE.`);
  }
  const reducers =
    options.reducers ?? new Configuration(await givenProperties(store, options)).integer("mapreduce.job.reduces") ?? 1;
  if (reducers !== 1) throw new Refusal(`A Hog program writes one file, so it has 1 reducer, not ${reducers}.`);
  const output = commandLinePath(options.output);
  if (await store.stat(output)) throw new Refusal(`${output} already exists. Delete it, or give another --output.`);
  return { file, program, inputs: options.input.flatMap(splitPathList), output, options };
}

/** The job writes a hidden folder, and its one part is then moved to the output. */
async function runJob(engine: Engine, job: HogJob, site: SourcePlace): Promise<void> {
  const { store } = engine;
  const { output } = job;
  const inputs = (await Promise.all(job.inputs.map((typed) => reachableInput(engine, typed, site)))).flat();
  const isReachable = isS3(output) || !engine.isRemote;
  const beside = isReachable ? parentOf(output) : undefined;
  const folder = joinPath(beside ?? joinPath(engine.home, "scratch"), `_hog-${randomUUID()}`);

  await submit(engine, job, inputs, folder);
  if (process.exitCode) throw new JobFailed();

  const part = (await store.list(folder)).find(({ path }) => nameOf(path).startsWith("part-"));
  try {
    if (part) await store.move(part.path, output);
  } catch (error) {
    throw new UserError(`Cannot write ${output}: ${messageOf(error)}. The job's output is in ${folder}.`);
  }
  await store.remove(folder);
}

async function submit(engine: Engine, { file, program, options }: HogJob, inputs: string[], output: string) {
  const action = { name: nameOf(file), properties: { "windrow.job": file } };
  const bundle = await putCodeBundle(engine, await bundleProgram(program));
  const paths = { input: [joinPathList(inputs)], output };
  await runInForeground(engine, await loadAction(engine, action, { ...options, ...paths }, bundle), options);
}

/** Globs for the input. A stack gets a copy of what is on this machine. */
async function reachableInput(engine: Engine, typed: string, site: SourcePlace): Promise<string[]> {
  const pattern = commandLineGlob(typed);
  const matches = await expandGlob(engine.store, pattern).catch((error) => {
    throw new HogException("FileLoadException", site, `cannot read the input ${typed}: ${messageOf(error)}`);
  });
  if (matches.length === 0) throw new HogException("FileNotFoundException", site, `there is no input ${typed}.`);
  if (isS3(pattern) || !engine.isRemote) return [typed];
  return Promise.all(matches.map(async ({ path }) => escapeGlob(await uploadFile(engine, path))));
}
