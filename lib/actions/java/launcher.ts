// Runs a driver as Oozie's launcher does: among the action's files, with its configuration, and with its jars.
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Configuration, type Properties } from "../../hadoop/configuration.ts";
import { configurationMarkup, printXml } from "../../oozie/xml/print.ts";
import { actionProperties } from "../../programs/java/action-properties.ts";
import { describeExit } from "../../programs/java/jvm.ts";
import { heapFor, splitOptions } from "../../programs/java/jvm-options.ts";
import { makeJavaFolder } from "../../programs/java/local-files.ts";
import { fileStore } from "../../store/files.ts";
import { joinPath } from "../../store/paths.ts";
import type { ActionContext, Finished } from "../action.ts";
import { ActionError } from "../action-error.ts";
import { capturedData } from "../captured-output.ts";
import { launcherEnvironment, launcherValues } from "../launcher-settings.ts";
import { withinTime } from "../time-limit.ts";
import { type Driver, type DriverResult, lastJobFailure, runDriver } from "./driver.ts";

export const ERROR_CODE = "JA018";

const TOO_LATE =
  "A driver on Lambda has at most 15 minutes, its jobs included, and this one ran out of time. Make each long job a " +
  "map-reduce action, or run the driver on your own machine with `windrow jar --stack`.";

export interface Launch extends Pick<Driver, "mainClass" | "args" | "options"> {
  /** Store paths of jars that follow the action's own, for the driver and for its jobs. */
  libraries?: string[];
}

/** Throws an ActionError, with Oozie's code, unless the driver succeeds. */
export async function launch(
  context: ActionContext,
  { mainClass, args, options, libraries = [] }: Launch,
): Promise<Finished> {
  const { store, job, run, name } = context;
  const [given, files, own] = await Promise.all([context.configuration(), context.files(), context.classpath()]);
  const jars = [...own, ...libraries];
  const { properties, root } = actionProperties(given, context.root, files);
  const { folder, classpath } = await makeJavaFolder(store, files, jars, job.scratch);
  try {
    const [actionXml, outputFile] = [join(folder.path, "action.xml"), join(folder.temporary, "output.properties")];
    const ids = { "oozie.job.id": run.id, "oozie.action.id": `${run.id}@${name}` };
    await writeFile(actionXml, printXml(configurationMarkup({ ...properties, ...ids })));
    const launcher = launcherSettings(new Configuration(given));
    const system = systemProperties({
      ...ids,
      "oozie.action.conf.xml": actionXml,
      "oozie.action.output.properties": outputFile,
      "oozie.job.launch.time": String(Date.now()),
      "windrow.exit.after.main": "true",
    });
    const driver = {
      ...launcher,
      mainClass,
      args,
      classpath,
      cwd: folder.path,
      options: [...system, ...launcher.options, ...options],
    };

    const stopper = new AbortController();
    const staging = joinPath(job.scratch, "staging");
    const site = {
      store,
      root,
      staging,
      runner: context.children,
      jobClasspath: jars,
      signal: stopper.signal,
      log: context.log,
    };
    const result = await withinTime(
      context,
      () => stopper.abort(),
      () => runDriver(driver, site),
      TOO_LATE,
    );
    if (result.exit.status !== 0) throw errorOf(mainClass, result);
    const output = (await fileStore.get(outputFile)) ?? Buffer.alloc(0);
    const data = capturedData(context, output, output.length);
    return { do: "finish", data, counters: result.jobs.all.length > 0 ? result.jobs.counters : undefined };
  } finally {
    await folder.remove();
  }
}

function launcherSettings(conf: Configuration): Pick<Driver, "options" | "env" | "classpathFirst"> {
  const settings = (...names: string[]) => launcherValues(conf, ...names);
  const [megabytes] = settings("memory.mb", "mapreduce.map.memory.mb");
  const options = settings("mapred.child.java.opts", "mapreduce.map.java.opts", "javaopts");
  return {
    options: [...heapFor(Number(megabytes)), ...options.flatMap(splitOptions)],
    env: launcherEnvironment(conf),
    classpathFirst: settings("mapreduce.job.user.classpath.first", "mapreduce.user.classpath.first").includes("true"),
  };
}

const systemProperties = (properties: Properties) =>
  Object.entries(properties).map(([name, value]) => `-D${name}=${value}`);

/** As in Oozie, the code of a driver that exits is its exit status. */
function errorOf(mainClass: string, { exit, jobs }: DriverResult): ActionError {
  const fail = (code: string, ...lines: (string | undefined)[]) =>
    new ActionError("error", code, lines.filter(Boolean).join("\n"));
  if (exit.failure) return fail(ERROR_CODE, exit.failure.message, lastJobFailure(jobs));
  if (exit.status === null) return fail(ERROR_CODE, describeExit(exit));
  const code = exit.status === 255 ? -1 : exit.status;
  return fail(
    code === -1 ? "JA019" : String(code),
    `Main Class [${mainClass}], exit code [${code}]`,
    lastJobFailure(jobs) ?? exit.output,
  );
}
