// The hive2 action: its script goes over JDBC to a HiveServer2, or runs here.
import { Refusal } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import { type Problem, unsupported } from "../../oozie/problems.ts";
import { child, childText, type XmlElement } from "../../oozie/xml/element.ts";
import type { ActionContext, ActionKind, Finished } from "../action.ts";
import { ActionError } from "../action-error.ts";
import type { DriverResult } from "../java/driver.ts";
import { ERROR_CODE, launch } from "../java/launcher.ts";
import { prepare } from "../prepare.ts";
import { argumentsOf, checkBody, runHere, scriptAndFiles } from "./action.ts";
import { HIVE2_ACTION, type HiveArguments } from "./arguments.ts";
import { remoteDriver } from "./request.ts";

/** Set to true, in the job's properties or the action's configuration, it runs the script as a hive action does. */
const RUN_HERE = "windrow.hive2.local";
const JDBC_JARS = "hive2";

/** Beeline's exit status for any failure, which Oozie makes the error code. */
const BEELINE_FAILED = "2";

export const hive2: ActionKind = {
  errorCode: ERROR_CODE,
  check: ({ body }) => [...checkJdbcUrl(body), ...checkBody(body, HIVE2_ACTION)],
  runtime: () => "java",

  async start(context) {
    const parsed = argumentsOf(context.body, HIVE2_ACTION);
    const url = parseJdbcUrl(childText(context.body, "jdbc-url") ?? "");
    if (url.hasServer && !(await wantsToRunHere(context))) return runOnServer(context, parsed, url);
    const session = {
      database: url.database,
      properties: { ...url.properties, ...parsed.properties },
      variables: { ...url.variables, ...parsed.variables },
    };
    return runHere(context, { ...parsed, ...session }, () => BEELINE_FAILED);
  },
};

async function wantsToRunHere({ run, configuration }: ActionContext): Promise<boolean> {
  const value = ((await configuration())[RUN_HERE] ?? run.properties[RUN_HERE])?.trim().toLowerCase() || "false";
  if (value !== "true" && value !== "false") throw new Refusal(`${RUN_HERE} is "${value}". Write true or false.`);
  return value === "true";
}

async function runOnServer(context: ActionContext, parsed: HiveArguments, url: JdbcUrl): Promise<Finished> {
  const { script, files } = await scriptAndFiles(context);
  const libraries = await context.shareLib(JDBC_JARS);
  const server = {
    url: url.text,
    user: context.root.user,
    // Oozie's own stand-in: a server that checks no passwords still refuses an empty one.
    password: childText(context.body, "password") || "DUMMY",
    passwordFile: parsed.passwordFile,
    properties: parsed.properties,
  };
  await prepare(context);
  return launch(
    { ...context, files: async () => files },
    { ...remoteDriver(script, parsed, server), properties: {}, libraries, explain: errorOf },
  );
}

function errorOf({ exit: { failure } }: DriverResult): ActionError | undefined {
  if (!failure) return undefined;
  const isUnreachable = failure.message.startsWith("Could not open client transport");
  const advice = isUnreachable ? `\nIf that server is gone, set ${RUN_HERE}=true, and the script runs on windrow.` : "";
  return new ActionError("error", BEELINE_FAILED, withoutPasswords(failure.message) + advice);
}

export interface JdbcUrl {
  text: string;
  /** With no host, Beeline runs Hive in its own process. */
  hasServer: boolean;
  database?: string;
  properties: Properties;
  variables: Properties;
}

const PREFIX = "jdbc:hive2://";
const PARTS = /^([^/;?#]*)\/?([^;?#]*)[^?#]*(?:\?([^#]*))?(?:#(.*))?$/s;

// A URL may hold a password, so this does not quote it.
const WRONG_FORM = `<jdbc-url> must start with ${PREFIX}.`;

/** Throws a Refusal. */
export function parseJdbcUrl(text: string): JdbcUrl {
  if (!text.startsWith(PREFIX)) throw new Refusal(WRONG_FORM);
  const [, hosts, database, properties, variables] = PARTS.exec(text.slice(PREFIX.length)) ?? [];
  return {
    text,
    hasServer: Boolean(hosts),
    database: database || undefined,
    properties: pairsIn(properties),
    variables: pairsIn(variables),
  };
}

function checkJdbcUrl(body: XmlElement): Problem[] {
  const text = childText(body, "jdbc-url") ?? "";
  const [known = ""] = text.split("${");
  const mayFit = known.startsWith(PREFIX) || (known !== text && PREFIX.startsWith(known));
  return mayFit ? [] : [unsupported((child(body, "jdbc-url") ?? body).at, WRONG_FORM)];
}

const pairsIn = (list = ""): Properties =>
  Object.fromEntries([...list.matchAll(/([^;=]+)=([^;]*)/g)].map(([, name, value]) => [name, value]));

/** The JDBC driver's messages quote the URL. */
const withoutPasswords = (message: string): string => message.replace(/(;\w*password=)[^;?#\s]*/gi, "$1***");
