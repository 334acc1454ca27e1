import type { Command } from "commander";
import { examples } from "../help.ts";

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
