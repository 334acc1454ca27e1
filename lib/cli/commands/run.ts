import type { Command } from "commander";
import { withCommandOptions } from "../command-options.ts";
import { examples } from "../help.ts";

export function declareRun(program: Command): void {
  withCommandOptions(program.command("run"))
    .description("run a workflow, a coordinator, a bundle or a job to its end")
    .argument("<target>", "an application's folder, a definition's XML file, a .properties file, or a job.ts")
    .addHelpText(
      "after",
      examples(
        "windrow run job.ts --input 'logs/*.gz' --output counts",
        "windrow run apps/nightly --root /data -D day=2026-12-21",
        "windrow run apps/nightly --stack Windrow",
      ),
    )
    .action(async (target, options) => (await import("../run.ts")).run(target, options));
}
