import type { Command } from "commander";
import { wholeNumber, withPropertyOptions } from "../command-options.ts";
import { examples } from "../help.ts";

export function declareHive(program: Command): void {
  withPropertyOptions(program.command("hive"))
    .description("run a Hive script and the jobs that it makes, as hive does")
    .argument("[args...]", "Hive's own: -f FILE, -e STATEMENTS, --hivevar NAME=VALUE, --hiveconf NAME=VALUE, -S…")
    .option("--root <dir>", "the folder or s3:// URL that stands in for HDFS, and keeps the metastore")
    .option("--stack <name>", "run the jobs on this deployed stack instead of this machine")
    .option("--workers <n>", "how many tasks run at once", wholeNumber(1))
    .option("--json", "print the result as JSON on standard output")
    .allowUnknownOption()
    .addHelpText(
      "after",
      examples("windrow hive --root data --hivevar DAY=2024-05-01 -f report.q", `windrow hive -e "SHOW TABLES"`),
    )
    .action(async (args: string[], options) => (await import("../hive.ts")).runHive(args, options));
}
