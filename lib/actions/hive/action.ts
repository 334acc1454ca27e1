// What the hive and hive2 actions share.
import { Refusal } from "../../errors.ts";
import type { CacheFile } from "../../mapreduce/job.ts";
import { type Problem, unsupported } from "../../oozie/problems.ts";
import { child, childText, childTexts, type XmlElement } from "../../oozie/xml/element.ts";
import { actionProperties } from "../../programs/java/action-properties.ts";
import { CUSTOM_MAIN } from "../../programs/java/properties.ts";
import { cacheFile } from "../../programs/working-folder.ts";
import { nameOf } from "../../store/paths.ts";
import type { ActionContext, Finished } from "../action.ts";
import { ActionError } from "../action-error.ts";
import { type DriverResult, lastJobFailure } from "../java/driver.ts";
import { launch } from "../java/launcher.ts";
import { prepare } from "../prepare.ts";
import { type HiveArguments, type Options, parseArguments } from "./arguments.ts";
import { localDriver, type Script } from "./request.ts";
import { HIVE_JARS } from "./settings.ts";
import { HIVE_SITE, hiveConfiguration } from "./site.ts";

export function argumentsOf(body: XmlElement, options: Options): HiveArguments {
  const variables = childTexts(body, "param").flatMap((param) => ["--hivevar", param]);
  return parseArguments([...variables, ...childTexts(body, "argument")], options);
}

const NO_OWN_MAIN =
  `${CUSTOM_MAIN} cannot be used with Hive: Oozie's HiveMain and Hive2Main start Hive's command line and Beeline, ` +
  "which windrow does not have. Leave it out, or make the class a java action.";

export function checkBody(body: XmlElement, options: Options): Problem[] {
  const properties = child(body, "configuration")?.children ?? [];
  const mains = properties.filter((property) => childText(property, "name") === CUSTOM_MAIN);
  return [...mains.map(({ at }) => unsupported(at, NO_OWN_MAIN)), ...checkArguments(body, options)];
}

/** Arguments that hold EL are known only as the action starts. */
function checkArguments(body: XmlElement, options: Options): Problem[] {
  const args = childTexts(body, "argument");
  try {
    const isAssignment = (index: number) => /^--?(hivevar|hiveconf|d|define)$/.test(args[index - 1] ?? "");
    const known = args.map((arg, index) => (arg.includes("${") && isAssignment(index) ? "name=value" : arg));
    const unknown = known.findIndex((arg) => arg.startsWith("${"));
    if (unknown < 0) parseArguments(known, options);
    return [];
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return [unsupported((child(body, "argument") ?? body).at, error.message)];
  }
}

/** The script, and the files of the working folder: it, the action's, and its jars, which ADD JAR finds by name. */
export async function scriptAndFiles(context: ActionContext): Promise<{ script: Script; files: CacheFile[] }> {
  if ((await context.configuration())[CUSTOM_MAIN]?.trim()) throw new Refusal(NO_OWN_MAIN);
  const path = childText(context.body, "script");
  const file = path === undefined ? undefined : cacheFile(path, false, context.applicationFile);
  const jars = (await context.classpath()).map((path) => ({ path, link: nameOf(path), unpack: false }));
  const files = [file ?? [], await context.files(), jars].flat();
  return {
    script: file ? { name: file.link } : { name: "query", text: childText(context.body, "query") ?? "" },
    files: files.filter((each) => each === files.find(({ link }) => link === each.link)),
  };
}

/** Runs the script with Hive as the driver. `codeOf` gives the action's error code for Hive's. */
export async function runHere(
  context: ActionContext,
  parsed: HiveArguments,
  codeOf: (hiveCode: string) => string,
): Promise<Finished> {
  const { script, files: all } = await scriptAndFiles(context);
  const files = all.filter(({ link }) => link !== HIVE_SITE);
  const given = await hiveConfiguration(context);
  const libraries = await context.shareLib(HIVE_JARS);
  await prepare(context);
  return launch(
    { ...context, files: async () => files },
    {
      ...localDriver(script, parsed, actionProperties(given, context.root, files).properties),
      properties: {},
      libraries,
      explain: (result) => errorOf(result, codeOf),
    },
  );
}

/** See Scripts.java for the form of the message. */
function errorOf({ exit, jobs }: DriverResult, codeOf: (hiveCode: string) => string): ActionError | undefined {
  const code = /\(code (-?\d+)\)$/.exec(exit.failure?.message ?? "")?.[1];
  const message = [exit.failure?.message, lastJobFailure(jobs)].filter(Boolean).join("\n");
  return code === undefined ? undefined : new ActionError("error", codeOf(code), message);
}
