import type { Command } from "commander";
import { withPropertyOptions } from "../command-options.ts";
import { examples } from "../help.ts";

export function declareValidate(program: Command): void {
  withPropertyOptions(program.command("validate"))
    .description("check definitions without running them; on a folder of applications, report what runs")
    .argument("<paths...>", "definitions, .properties files, job files, or folders to search")
    .option("--root <dir>", "where to look for the application that a .properties file names")
    .option("--json", "print the problems as JSON")
    .addHelpText("after", "\nExit status: 0 valid; 2 invalid; 3 valid, but uses something that windrow cannot run.")
    .addHelpText("after", examples("windrow validate apps", "windrow validate apps/nightly/job.properties --json"))
    .action(async (paths, options) => (await import("../validate/index.ts")).validate(paths, options));
}
