import { type Command, Option } from "commander";
import { withPropertyOptions } from "../command-options.ts";
import { examples } from "../help.ts";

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
