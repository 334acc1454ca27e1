// `windrow fs`, and the `hadoop fs` that shell actions call.

import { loginName } from "../../client/settings.ts";
import { codeOf, Refusal } from "../../errors.ts";
import type { Root } from "../../hadoop/root.ts";
import { didYouMean } from "../../oozie/suggestion.ts";
import { openStore } from "../../store/open.ts";
import { commandLinePath } from "../../store/paths.ts";
import type { Store } from "../../store/store.ts";
import { examples } from "../words.ts";
import { CHANGING } from "./changing.ts";
import { COPYING } from "./copying.ts";
import { INSPECTING, SHOWING } from "./inspecting.ts";
import { type FsCommand, Shell, type Streams } from "./shell.ts";

const COMMANDS = new Map<string, FsCommand>(Object.entries({ ...INSPECTING, ...SHOWING, ...COPYING, ...CHANGING }));

const ALIASES = new Map([
  ["-lsr", ["-ls", "-R"]],
  ["-rmr", ["-rm", "-r"]],
  ["-dus", ["-du", "-s"]],
  ["-copyFromLocal", ["-put"]],
  ["-copyToLocal", ["-get"]],
]);

export interface FsSetting {
  /** Stands in for HDFS. With none, paths are those of any command line. */
  root?: Root;
  store?: Store;
  streams?: Streams;
}

/** Runs one of `hadoop fs`'s commands, and returns its exit status. A malformed one throws a Refusal. */
export async function runFs(
  line: string[],
  { root, store = openStore(), streams = process }: FsSetting = {},
): Promise<number> {
  const [first = "-help", ...rest] = line;
  const [word = "", ...args] = [...(ALIASES.get(first) ?? [first]), ...rest];
  if (/^(-help|--help|-h|-usage)$/.test(word)) {
    streams.stdout.write(help());
    return line.length > 0 ? 0 : 2;
  }
  const command = word.startsWith("-") ? COMMANDS.get(word.slice(1)) : undefined;
  if (!command) {
    const known = [...COMMANDS.keys()].map((name) => `-${name}`);
    throw new Refusal(`fs has no command ${word}.${didYouMean(word, known, String)} It has ${known.join(" ")}.`);
  }

  const options = takeOptions(args);
  const unknown = [...options].find((option) => !command.usage.split(/[[\]| ]/).includes(option));
  if (unknown || args.length < command.takes[0] || args.length > command.takes[1]) {
    throw new Refusal(`${unknown ? `${word} has no option ${unknown}. ` : ""}Usage: fs ${word} ${command.usage}`);
  }

  const shell = new Shell(word.slice(1), store, streams, root);
  // A write that fails says so to its caller. Whoever closed the pipe, as `head` does, has seen enough.
  streams.stdout.on("error", () => {});
  try {
    await command.run(shell, args, options);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    if (codeOf(error) !== "EPIPE") shell.fail(error);
  }
  return shell.status;
}

/** `windrow fs`: as `runFs`, with `--root DIR` and `-D user.name=NAME` anywhere on the line. */
export async function fsCommand(line: string[]): Promise<void> {
  const args = line.flatMap((arg) => /^(--root|-D)=?(.+)$/s.exec(arg)?.slice(1) ?? [arg]);
  const folder = takeValue(args, "--root");
  const property = takeValue(args, "-D");
  if (property !== undefined && !property.startsWith("user.name="))
    throw new Refusal("The only property that fs takes is user.name.");
  const user = property?.slice("user.name=".length) ?? loginName();
  process.exitCode = await runFs(args, {
    root: folder === undefined ? undefined : { folder: commandLinePath(folder), user },
  });
}

function takeValue(args: string[], option: string): string | undefined {
  if (!args.includes(option)) return undefined;
  const [, value] = args.splice(args.indexOf(option), 2);
  if (value === undefined) throw new Refusal(`${option} needs a value.`);
  return value;
}

/** Options come before the paths, and `--` ends them. */
function takeOptions(args: string[]): Set<string> {
  const count = args.findIndex((arg) => arg === "--" || !/^-./.test(arg));
  const options = new Set(args.splice(0, count < 0 ? args.length : count));
  if (args[0] === "--") args.shift();
  return options;
}

function help(): string {
  const lines = [...COMMANDS].map(([name, { usage, summary }]) => `  -${name} ${usage}\n      ${summary}\n`);
  const usage = examples("windrow fs -ls counts", "windrow fs -text 's3://bucket/counts/part-*'");
  return `Usage: windrow fs [--root DIR|s3://…] COMMAND\n\n${lines.join("")}${usage}\n`;
}
