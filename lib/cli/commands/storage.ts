import type { Command } from "commander";
import { examples } from "../words.ts";

export function declareFs(program: Command): void {
  program
    .command("fs")
    .description("list, read, copy and delete files and S3 objects, as hadoop fs does")
    .argument("[args...]")
    .helpOption(false)
    .allowUnknownOption()
    .passThroughOptions()
    .addHelpText("after", examples("windrow fs -help", "windrow fs -ls counts"))
    .action(async (args) => (await import("../fs/index.ts")).fsCommand(args));
}

export function declareFsck(program: Command): void {
  program
    .command("fsck")
    .description("say whether a job's output is whole, and find what dead runs have left")
    .argument("<output>", "the output folder: a local path or an s3:// URL")
    .option("--clean", "remove what dead runs have left")
    .option("--force", "with --clean: take the run that holds the output for dead, though it cannot be seen to be")
    .option("--stack <name>", "the stack that ran the job")
    .option("--json", "print the findings as JSON")
    .addHelpText("after", examples("windrow fsck counts", "windrow fsck s3://bucket/counts --clean --stack Windrow"))
    .action(async (output, options) => (await import("../fsck.ts")).fsck(output, options));
}
