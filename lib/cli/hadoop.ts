// What `hadoop` and `hdfs` are inside a shell action. The shims pass the root and their own name first.
import * as v from "valibot";
import { messageOf, Refusal } from "../errors.ts";
import { Root } from "../hadoop/root.ts";
import { runFs } from "./fs/index.ts";

const FILE_COMMANDS = ["hadoop fs", "hadoop dfs", "hdfs dfs"];

/** As Hadoop's, for a command line that it cannot read. */
const USAGE_STATUS = 255;

const [root = "", name, command = "", ...args] = process.argv.slice(2);

try {
  if (!FILE_COMMANDS.includes(`${name} ${command}`)) {
    throw new Refusal(
      `A shell action has only hadoop fs and hdfs dfs. Make "${name} ${command}" an action of its own.`,
    );
  }
  process.exitCode = await runFs(withoutProperties(args), { root: v.parse(Root, JSON.parse(root)) });
} catch (error) {
  console.error(`${name}: ${messageOf(error)}`);
  process.exitCode = error instanceof Refusal ? USAGE_STATUS : 1;
}

/** `-D` before the command sets replication, block sizes and the like, which the store does not have. */
function withoutProperties(line: string[]): string[] {
  const [first = ""] = line;
  if (!first.startsWith("-D")) return line;
  const property = first.slice("-D".length) || (line[1] ?? "");
  console.error(`${name}: ${property.replace(/=.*/s, "")} has no effect here.`);
  return withoutProperties(line.slice(first === "-D" ? 2 : 1));
}
