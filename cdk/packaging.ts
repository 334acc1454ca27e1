// The work on files that a synth needs. It is asynchronous, so constructs reach it through `perform`.
import { cp } from "node:fs/promises";
import { dirname, join } from "node:path";
import { checkActions } from "../lib/actions/kinds.ts";
import { compile } from "../lib/asl/compile.ts";
import { findTarget } from "../lib/client/target.ts";
import { definitionText } from "../lib/engines/aws/definition.ts";
import {
  applicationIn,
  type Package,
  packageFileIn,
  packageSubmission,
  readPackage,
} from "../lib/engines/aws/packaged.ts";
import { outputKey, type UploadTrigger } from "../lib/engines/aws/upload-keys.ts";
import { Configuration, type Properties } from "../lib/hadoop/configuration.ts";
import { resolvePath } from "../lib/hadoop/root.ts";
import { builtFile } from "../lib/installation.ts";
import { shipBridge } from "../lib/jvm/bridge.ts";
import { OUTPUT } from "../lib/mapreduce/settings.ts";
import { defineWorkflow } from "../lib/oozie/builder/define-workflow.ts";
import { checkForkRules } from "../lib/oozie/check.ts";
import { refuseIfAny } from "../lib/oozie/problems.ts";
import { actionsOf } from "../lib/oozie/workflow.ts";
import { child, propertiesOf } from "../lib/oozie/xml/element.ts";
import { fileStore as store } from "../lib/store/files.ts";
import { commandLinePath, nameOf } from "../lib/store/paths.ts";
import { putRecord } from "../lib/store/records.ts";
import { isCodeFile } from "../lib/workflows/application/code-bundles.ts";
import { readApplication } from "../lib/workflows/application/load.ts";
import { workflowOf } from "../lib/workflows/application/submission.ts";
import { packApplication, packJob } from "../lib/workflows/application/upload.ts";
import { packageCoordinator } from "./coordinator-packaging.ts";

export const PACKAGING = { packageWorkflow, packageCoordinator, dryRunUpload, packageJavaFunction };
export type Packaging = typeof PACKAGING;

/** Stands for the bucket, which has no name yet. */
const BUCKET = "s3://bucket";

/** Packages `app` into `folder`, and gives the text of its state machine. */
async function packageWorkflow(app: string, folder: string, given: Properties, stepFunction: string) {
  const target = isCodeFile(app) ? await wrapJob(app, applicationIn(folder)) : await findTarget(store, app, {});
  const application = await readApplication(store, target.path);
  const { workflow, defaults, customActions } = application;
  refuseIfAny([
    ...checkForkRules(workflow, { ...defaults, ...target.properties, ...given }),
    ...(await checkActions(workflow, Object.keys(customActions))),
  ]);
  if (!isCodeFile(app)) await packApplication(store, application.folder, applicationIn(folder));
  const packaged: Package = { file: nameOf(application.file), properties: target.properties };
  await putRecord(store, packageFileIn(folder), packaged);
  return definitionText(compile(workflow, stepFunction));
}

/** Makes an application of a job file, with a workflow that runs it from `${input}` to `${output}`. */
async function wrapJob(app: string, folder: string) {
  const job = nameOf(commandLinePath(app));
  await packJob(store, commandLinePath(app), folder);
  const configuration = {
    "windrow.job": job,
    "mapreduce.input.fileinputformat.inputdir": "${input}",
    [OUTPUT]: "${output}",
  };
  const { xml } = defineWorkflow({ name: job, actions: { job: { mapReduce: { configuration } } } });
  await store.put(join(folder, "workflow.xml"), Buffer.from(xml));
  return { path: folder, properties: {} };
}

/**
 * Submits the workflow packaged in `folder` for an imagined upload, so that what would refuse a real one is thrown now.
 * Gives the prefixes that its jobs write under. What only a run can evaluate is left in them as `${…}`.
 */
async function dryRunUpload(folder: string, given: Properties, trigger: UploadTrigger): Promise<string[]> {
  const key = `${trigger.prefix}KEY${trigger.suffix}`;
  const upload = { key, paths: { input: `${BUCKET}/${key}`, output: `${BUCKET}/${outputKey(trigger, key)}` } };
  const context = { application: applicationIn(folder), root: BUCKET, given, upload };
  const engine = { store, home: dirname(folder) };
  const submission = await packageSubmission(engine, await readPackage(store, folder), context);

  const outputs = actionsOf(await workflowOf(submission)).map(({ body }) =>
    new Configuration(submission.properties, propertiesOf(child(body, "configuration"))).get(OUTPUT)?.trim(),
  );
  return outputs
    .flatMap((output) => (output && !output.startsWith("${") ? [resolvePath(submission.root, output)] : []))
    .filter((path) => path.startsWith(`${BUCKET}/`))
    .map((path) => `${path.slice(BUCKET.length + 1)}/`);
}

/** Fills `folder` with the functions' code and the Java runtime. Compiling the bridge needs a JRE on this machine. */
async function packageJavaFunction(folder: string): Promise<string> {
  await cp(builtFile("lambda"), folder, { recursive: true });
  await shipBridge(folder);
  return folder;
}
