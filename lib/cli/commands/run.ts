import type { Command } from "commander";
import { withJobOptions } from "../job-options.ts";

export function declareRun(program: Command): void {
  withJobOptions(program.command("run"))
    .description("run a workflow, a coordinator, a bundle or a job to its end")
    .argument("<target>", "an application's folder, a definition's XML file, a .properties file, or a job.ts")
    .action(async (target, options) => (await import("../run.ts")).run(target, options));
}
