import type { Command } from "commander";
import { examples } from "../help.ts";

export function declareDoctor(program: Command): void {
  program
    .command("doctor")
    .description("check Node, Java, Python, AWS credentials and the stack")
    .option("--stack <name>", "the stack that must be there; otherwise Windrow is looked for")
    .option("--json", "print the findings as JSON")
    .addHelpText(
      "after",
      "\nExit status: 0, unless no job could run here, or the stack that --stack names is not found.",
    )
    .addHelpText("after", examples("windrow doctor", "windrow doctor --stack Windrow"))
    .action(async (options) => (await import("../doctor/index.ts")).doctor(options));
}
