import type { Command } from "commander";
import { wholeNumber, withPropertyOptions } from "../command-options.ts";
import { examples } from "../help.ts";

export function declarePig(program: Command): void {
  withPropertyOptions(program.command("pig"))
    .description("run a Pig script and the jobs that it makes, as pig does")
    .argument(
      "[args...]",
      "Pig's own: -f FILE, -e STATEMENTS, -param NAME=VALUE, -param_file FILE, -useHCatalog, -check…",
    )
    .option("--root <dir>", "the folder or s3:// URL that stands in for HDFS")
    .option("--stack <name>", "run the jobs on this deployed stack instead of this machine")
    .option("--workers <n>", "how many tasks run at once", wholeNumber(1))
    .option("--json", "print the result as JSON on standard output")
    .allowUnknownOption()
    .addHelpText(
      "after",
      examples("windrow pig -param INPUT=visits -f report.pig", `windrow pig -e "a = LOAD 'visits'; DUMP a;"`),
    )
    .action(async (args: string[], options) => (await import("../pig.ts")).runPig(args, options));
}
