// How to start the drivers that run Hive scripts. Their side is java/src/windrow/sql/Request.java.
import type { Properties } from "../../hadoop/configuration.ts";
import { configurationMarkup, printXml } from "../../oozie/xml/print.ts";
import type { Driver } from "../java/driver.ts";
import type { HiveArguments } from "./arguments.ts";
import { hiveProperties } from "./settings.ts";
import { HIVE_SITE } from "./site.ts";

/** With no text, `name` is a local file. */
export interface Script {
  name: string;
  text?: string;
}

export interface Server {
  url: string;
  user: string;
  password: string;
  /** A local file that holds the password instead. */
  passwordFile?: string;
  properties: Properties;
}

export type HiveDriver = Pick<Driver, "mainClass" | "args" | "options" | "resources">;

/** A driver runs most of its code once, so the optimising compiler costs more than it gains. */
const QUICK_START = ["-XX:TieredStopAtLevel=1"];

/** A Derby database of the user's own would leave a derby.log in the working folder. */
const NO_DERBY_LOG = "-Dderby.stream.error.method=java.io.OutputStream.nullOutputStream";

/** Hive itself, with `properties` below those of the arguments. */
export function localDriver(script: Script, parsed: HiveArguments, properties: Properties): HiveDriver {
  const site = printXml(configurationMarkup(hiveProperties({ ...properties, ...parsed.properties })));
  const resources = { ...requestFile(script, parsed), [HIVE_SITE]: site };
  return { mainClass: "windrow.hive.Session", args: [], options: [...QUICK_START, NO_DERBY_LOG], resources };
}

export function remoteDriver(script: Script, parsed: HiveArguments, server: Server): HiveDriver {
  return {
    mainClass: "windrow.sql.Remote",
    args: [],
    options: QUICK_START,
    resources: requestFile(script, parsed, server),
  };
}

function requestFile(script: Script, parsed: HiveArguments, server?: Server) {
  const { database, initFiles, variables, isSilent, isVerbose, isForced } = parsed;
  const use = database ? [{ name: "--database", text: `USE \`${database.replaceAll("`", "``")}\`` }] : [];
  const scripts = [...use, ...initFiles.map((name) => ({ name })), script];
  return { "windrow-request.json": JSON.stringify({ scripts, variables, isSilent, isVerbose, isForced, server }) };
}
