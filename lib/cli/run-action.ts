// Runs one action that the command line describes: a job file, a streaming command, a jar, a script.
import type { LiteralAction } from "../actions/action.ts";
import { builtInKind } from "../actions/kinds.ts";
import { dataPaths, givenProperties, rootOf, withEngine } from "../client/settings.ts";
import { Configuration } from "../hadoop/configuration.ts";
import { nameOf, parentOf } from "../store/paths.ts";
import { storeCodeBundle } from "../workflows/application/code-bundles.ts";
import { actionSubmission, type Submission } from "../workflows/application/submission.ts";
import { uploadFile, uploadJob } from "../workflows/application/upload.ts";
import type { Engine } from "../workflows/engine.ts";
import { applicationFile } from "../workflows/steps/action-settings.ts";
import type { CommandOptions } from "./command-options.ts";
import { runInForeground } from "./foreground.ts";

/**
 * Shows progress and the result, and sets the exit status. The options win over the action's own properties.
 * Its `files`, its `classpath` and its `windrow.job` are store paths, and local ones are uploaded for a stack.
 */
export function runAction(action: LiteralAction, options: CommandOptions): Promise<void> {
  return withEngine(options, async (engine) => {
    // The action's code is loaded now, while this thread would only be waiting for the bundler.
    const [submission] = await Promise.all([
      submissionOf(engine, action, options),
      builtInKind(action.type ?? "map-reduce"),
    ]);
    await runInForeground(engine, submission, options);
  });
}

/** `bundle` is the store path of the `windrow.job`'s bundle, if that has been made already. */
export async function submissionOf(
  engine: Engine,
  action: LiteralAction,
  options: CommandOptions,
  bundle?: string,
): Promise<Submission> {
  const given = await givenProperties(engine.store, options);
  const { root, input, output } = dataPaths(engine, options, action.root ?? rootOf(engine, options, given, "/"));
  const settings = Object.entries({
    "mapreduce.input.fileinputformat.inputdir": input,
    "mapreduce.output.fileoutputformat.outputdir": output,
    "mapreduce.job.reduces": options.reducers?.toString(),
  }).filter((setting): setting is [string, string] => setting[1] !== undefined);
  const properties = { ...action.properties, ...given, ...Object.fromEntries(settings) };

  const upload = (path: string) => uploadFile(engine, path);
  const files = await Promise.all(
    (action.files ?? []).map(async (file) => ({ ...file, path: await upload(file.path) })),
  );
  const classpath = await Promise.all((action.classpath ?? []).map(upload));
  const named = new Configuration(properties).get("windrow.job")?.trim();
  if (!named) return actionSubmission({ ...action, properties, files, classpath, root }, root);

  const job = bundle ? nameOf(named) : await uploadJob(engine, named);
  const located = { ...properties, "windrow.job": job, "windrow.job.folder": (!bundle && parentOf(job)) || "/" };
  const submission = actionSubmission({ ...action, properties: located, files, classpath, root }, root);
  return {
    ...submission,
    bundles: { [applicationFile(submission, job)]: bundle ?? (await storeCodeBundle(engine, job)) },
  };
}
