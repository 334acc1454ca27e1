import { type Command, Option } from "commander";
import { withPropertyOptions } from "../command-options.ts";
import { examples } from "../words.ts";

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

export function declareTranslate(program: Command): void {
  withPropertyOptions(program.command("translate"))
    .description("print a workflow's state machine, or draw its graph")
    .argument("<target>", "as for run")
    .addOption(new Option("--format <format>", "what to print").choices(["asl", "mermaid", "svg"]).default("asl"))
    .option("--root <dir>", "where to look for the application that a .properties file names")
    .addHelpText(
      "after",
      examples("windrow translate apps/nightly", "windrow translate apps/nightly --format svg > nightly.svg"),
    )
    .action(async (target, options) => (await import("../translate.ts")).translate(target, options));
}
