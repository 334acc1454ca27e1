import type { Command } from "commander";
import { examples } from "../help.ts";

export function declareInit(program: Command): void {
  program
    .command("init")
    .description("make a project with a job, a test and a CDK app")
    .argument("[folder]", "where to make it; no file there is overwritten", ".")
    .addHelpText("after", examples("windrow init my-jobs"))
    .action(async (folder) => (await import("../init/index.ts")).init(folder));
}
