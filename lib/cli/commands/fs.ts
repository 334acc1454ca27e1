import type { Command } from "commander";

export function declareFs(program: Command): void {
  program
    .command("fs")
    .description("list, read, copy and delete files and S3 objects, as hadoop fs does")
    .argument("[args...]")
    .helpOption(false)
    .allowUnknownOption()
    .passThroughOptions()
    .action(async (args) => (await import("../fs/index.ts")).fsCommand(args));
}
