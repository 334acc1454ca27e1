import { type Command, Option } from "commander";
import { withCommandOptions } from "../command-options.ts";
import { examples } from "../help.ts";

export function declareHog(program: Command): void {
  withCommandOptions(program.command("hog"), { output: "the file to write, which must not exist" })
    .description("compile and run a Hog program")
    .argument("<program>", "a .hog file")
    .addOption(new Option("--local", "run on this machine (the default)").conflicts(["hdfs", "stack"]))
    .option("--hdfs", "run on the stack Windrow, or the one that --stack names")
    .addHelpText("after", examples("windrow hog --local word-count.hog --input books --output counts.csv"))
    .action(async (file, options) => (await import("../hog.ts")).runHog(file, options));
}
