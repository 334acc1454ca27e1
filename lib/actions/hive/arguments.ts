// The options of Hive's command line and of Beeline.
import { Refusal } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";

export interface HiveArguments {
  variables: Properties;
  properties: Properties;
  /** Local scripts that run first. */
  initFiles: string[];
  database?: string;
  file?: string;
  query?: string;
  passwordFile?: string;
  isSilent: boolean;
  isVerbose: boolean;
  /** Whether to go on after an error. */
  isForced: boolean;
}

interface Option {
  /** A switch has a value only after an equals sign. */
  isSwitch?: boolean;
  take(into: HiveArguments, value: string): unknown;
}
export type Options = Record<string, Option>;

const assignment = (field: "variables" | "properties"): Option => ({
  take(into, text) {
    const equals = text.indexOf("=");
    if (equals < 1) throw new Refusal(`"${text}" must be written as name=value.`);
    into[field] = { ...into[field], [text.slice(0, equals)]: text.slice(equals + 1) };
  },
});
const text = (field: "database" | "file" | "query" | "passwordFile"): Option => ({
  take: (into, value) => Object.assign(into, { [field]: value }),
});
const flag = (field: "isSilent" | "isVerbose" | "isForced"): Option => ({
  isSwitch: true,
  take: (into, value) => Object.assign(into, { [field]: value !== "false" }),
});

const COMMON: Options = {
  hivevar: assignment("variables"),
  hiveconf: assignment("properties"),
  i: { take: (into, file) => into.initFiles.push(file) },
  silent: flag("isSilent"),
  verbose: flag("isVerbose"),
};

export const HIVE_ACTION: Options = {
  ...COMMON,
  d: assignment("variables"),
  define: assignment("variables"),
  database: text("database"),
  S: flag("isSilent"),
  v: flag("isVerbose"),
};

export const HIVE_COMMAND: Options = { ...HIVE_ACTION, e: text("query"), f: text("file") };

/** Beeline's, for how it draws rows. An action's rows only go to its log. */
const LAYOUT = [
  ...["color", "showHeader", "headerInterval", "outputformat", "incremental", "truncateTable", "maxWidth"],
  ...["maxColumnWidth", "showWarnings", "showNestedErrs", "showElapsedTime", "nullemptystring", "fastConnect"],
];

export const HIVE2_ACTION: Options = {
  ...COMMON,
  ...Object.fromEntries(LAYOUT.map((name) => [name, { isSwitch: true, take() {} }])),
  force: flag("isForced"),
  w: text("passwordFile"),
  "password-file": text("passwordFile"),
};

/** As for Hive, an option may have one dash or two. Throws a Refusal. */
export function parseArguments(args: string[], options: Options): HiveArguments {
  const parsed = { variables: {}, properties: {}, initFiles: [], isSilent: false, isVerbose: false, isForced: false };
  const rest = [...args];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const [, name = "", attached] = /^--?([\w-]+)(?:[= ](.*))?$/s.exec(arg) ?? [];
    const option = Object.hasOwn(options, name) ? options[name] : undefined;
    if (!option)
      throw new Refusal(
        `${name ? `The option ${arg.split(/[= ]/)[0]}` : `"${arg}"`} has no meaning here. ${known(options)}`,
      );
    const value = attached ?? (option.isSwitch ? "true" : rest.shift());
    if (value === undefined) throw new Refusal(`The option ${arg} needs a value.`);
    option.take(parsed, value);
  }
  return parsed;
}

function known(options: Options): string {
  const names = Object.keys(options).filter((name) => !LAYOUT.includes(name));
  return `The options are ${names.map((name) => (name.length === 1 ? `-${name}` : `--${name}`)).join(", ")}.`;
}
