// The pig action: Oozie's own launcher runs Pig as a driver.
import type { Properties } from "../../hadoop/configuration.ts";
import type { CacheFile } from "../../mapreduce/job.ts";
import { unsupported } from "../../oozie/problems.ts";
import { childText, childTexts } from "../../oozie/xml/element.ts";
import { cacheFile } from "../../programs/working-folder.ts";
import { nameOf } from "../../store/paths.ts";
import type { ActionContext, ActionKind } from "../action.ts";
import { ActionError } from "../action-error.ts";
import { HIVE_JARS } from "../hive/settings.ts";
import { type DriverResult, lastJobFailure } from "../java/driver.ts";
import { ERROR_CODE, launch } from "../java/launcher.ts";
import { prepare } from "../prepare.ts";
import { HCATALOG_JARS, jvmOptionsFor, PIG_DEFAULTS, PIG_JARS, USE_HCATALOG, unsupportedEngine } from "./settings.ts";

const LAUNCHER_DEFAULTS: Properties = {
  "oozie.action.external.stats.write": "true",
  // It would take a second run of Pig.
  "oozie.action.pig.log.expandedscript": "false",
};

/** The exit status of Oozie's launcher when Pig fails. */
const PIG_FAILED = "2";
/** A numbered error, in Pig's log. Its place in the script may be on the next line. */
const PIG_ERROR = / ERROR org\.apache\.pig\.\S+ +- (ERROR \d+: .*(?:\n<(?:file|line) .*)?)/;

export const pig: ActionKind = {
  errorCode: ERROR_CODE,

  check({ body }) {
    const reason = unsupportedEngine(childTexts(body, "argument"));
    return reason ? [unsupported(body.at, reason)] : [];
  },

  runtime: () => "java",

  async start(context) {
    const { body } = context;
    const script = cacheFile(childText(body, "script") ?? "", false, context.applicationFile);
    const libraries = await context.shareLib(PIG_JARS);
    await prepare(context);
    const args = childTexts(body, "argument");
    let pigError: string | undefined;
    const pigContext: ActionContext = {
      ...context,
      configuration: async () => ({ ...PIG_DEFAULTS, ...LAUNCHER_DEFAULTS, ...(await context.configuration()) }),
      files: () => filesBeside(script, context),
      async sharedSets() {
        const sets = await context.sharedSets();
        // Oozie's own example asks only for Hive.
        const needsTables = args.includes(USE_HCATALOG) || sets.includes(HIVE_JARS);
        return needsTables ? [...new Set([...HCATALOG_JARS, ...sets])] : sets;
      },
      log(lines) {
        pigError ??= PIG_ERROR.exec(lines)?.[1];
        context.log(lines);
      },
    };
    return launch(pigContext, {
      mainClass: "org.apache.oozie.action.hadoop.PigMain",
      args: [],
      options: [],
      defaultOptions: jvmOptionsFor(args),
      libraries,
      properties: {
        "oozie.pig.script": script.link,
        ...listProperties("oozie.pig.params", childTexts(body, "param")),
        ...listProperties(
          "oozie.pig.args",
          args.filter((arg) => arg !== USE_HCATALOG),
        ),
      },
      explain: (result) => errorOf(pigError, result),
    });
  },
};

/** The script, the action's files, and its jars, which REGISTER finds by name. The first of each name wins. */
async function filesBeside(script: CacheFile, context: ActionContext): Promise<CacheFile[]> {
  const jars = (await context.classpath()).map((path) => ({ path, link: nameOf(path), unpack: false }));
  const files = [script, ...(await context.files()), ...jars];
  return files.filter((file) => file === files.find(({ link }) => link === file.link));
}

/** A list, as Oozie's launchers read it from a configuration. */
const listProperties = (name: string, items: string[]): Properties => ({
  [`${name}.size`]: String(items.length),
  ...Object.fromEntries(items.map((item, index) => [`${name}.${index}`, item])),
});

function errorOf(pigError: string | undefined, { jobs }: DriverResult): ActionError | undefined {
  const message = [pigError, lastJobFailure(jobs)].filter(Boolean).join("\n");
  return message ? new ActionError("error", PIG_FAILED, message) : undefined;
}
