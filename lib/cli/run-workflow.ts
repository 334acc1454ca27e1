// Runs a workflow application that the command line names.

import { dataPaths, isRemote, rootOf } from "../client/settings.ts";
import { ALL_KINDS, findTarget, type Target } from "../client/target.ts";
import { Refusal } from "../errors.ts";
import type { Properties } from "../hadoop/configuration.ts";
import { formatProblem, type Problem } from "../oozie/problems.ts";
import { parseXml } from "../oozie/xml/parse.ts";
import { commandLinePath, isS3, nameOf } from "../store/paths.ts";
import type { Store } from "../store/store.ts";
import {
  type Application,
  customActionsIn,
  readApplication,
  readText,
  submissionOf,
} from "../workflows/application/load.ts";
import type { Submission } from "../workflows/application/submission.ts";
import { uploadApplication } from "../workflows/application/upload.ts";
import { jobSettingsIn, pathVariable } from "../workflows/application/variables.ts";
import type { Engine } from "../workflows/engine.ts";
import type { CommandOptions } from "./command-options.ts";
import { runInForeground } from "./foreground.ts";

/** `typed` may also stand for a coordinator or a bundle. */
export async function runWorkflow(engine: Engine, typed: string, options: CommandOptions): Promise<void> {
  const target = await findTarget(engine.store, typed, options, ALL_KINDS);
  const xml = await readText(engine.store, target.path);
  const kind = xml && /^(coordinator|bundle)-app$/.exec(parseXml(xml, target.path).name)?.[1];
  if (kind) return (await import("./schedule/run.ts")).runSchedule(engine, kind === "bundle", target, options);
  await runInForeground(engine, await workflowSubmission(engine, target, options), options);
}

async function workflowSubmission(engine: Engine, target: Target, options: CommandOptions): Promise<Submission> {
  const { properties } = target;
  const application = await readApplication(engine.store, target.path);
  const { root, ...paths } = dataPaths(engine, options, rootOf(engine, options, properties, application.folder));
  const literal = pathVariables(application, properties, paths);
  if (options.output !== undefined) await checkReplaceable(engine.store, commandLinePath(options.output));
  const warn = (problem: Problem) => console.error(formatProblem(problem));

  return {
    ...(await submissionOf(engine, await withinReach(engine, application), { root, properties, literal, warn })),
    baseline: jobSettingsIn(options.D ?? {}),
    overrides: options.reducers === undefined ? {} : { "mapreduce.job.reduces": String(options.reducers) },
  };
}

function pathVariables({ xml, file }: Application, properties: Properties, paths: Partial<Properties>): Properties {
  const variables: Properties = {};
  for (const [option, path] of Object.entries(paths)) {
    if (path === undefined) continue;
    const name = pathVariable(xml, properties, option);
    if (!name) {
      throw new Refusal(`--${option} sets \${${option}}, which ${file} does not use. Set its own variable with -D.`);
    }
    variables[name] = path;
  }
  return variables;
}

/** Most workflows begin by deleting their output, and a slip of the hand must not aim that at the user's own files. */
async function checkReplaceable(store: Store, output: string): Promise<void> {
  const names = (await store.list(output)).map(({ path }) => nameOf(path));
  const isOutput = names.includes("_SUCCESS") || names.every((name) => /^(_|\.?part-)/.test(name));
  if (isOutput && (await store.stat(output))?.kind !== "file") return;
  throw new Refusal(`${output} already exists, and is not the output of a job. Choose another --output.`);
}

async function withinReach(engine: Engine, application: Application): Promise<Application> {
  if (!isRemote(engine) || isS3(application.folder)) return application;
  const folder = await uploadApplication(engine, application.folder);
  return { ...application, folder, customActions: await customActionsIn(engine.store, folder) };
}
