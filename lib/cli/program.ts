import { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { declareDoctor } from "./commands/doctor.ts";
import { declareFs } from "./commands/fs.ts";
import { declareFsck } from "./commands/fsck.ts";
import { declareHive } from "./commands/hive.ts";
import { declareHog } from "./commands/hog.ts";
import { declareInit } from "./commands/init.ts";
import { declareJar } from "./commands/jar.ts";
import { declareLocalStack } from "./commands/localstack.ts";
import { declareAdmin, declareJob, declareJobs } from "./commands/oozie.ts";
import { declarePig } from "./commands/pig.ts";
import { declareRun } from "./commands/run.ts";
import { declareCarry, declareServe } from "./commands/serve.ts";
import { declareStreaming } from "./commands/streaming.ts";
import { declareTranslate } from "./commands/translate.ts";
import { declareValidate } from "./commands/validate.ts";
import { examples } from "./help.ts";

/**
 * Each file of commands/ declares one command, and imports what runs it only when it is called: start-up time is a
 * good part of a small job's.
 */
const COMMANDS: ((program: Command) => void)[] = [
  declareInit,
  declareRun,
  declareStreaming,
  declareJar,
  declarePig,
  declareHive,
  declareValidate,
  declareHog,
  declareTranslate,
  declareJob,
  declareJobs,
  declareAdmin,
  declareServe,
  declareCarry,
  declareFs,
  declareFsck,
  declareLocalStack,
  declareDoctor,
];

export function createProgram(): Command {
  const program = new Command("windrow")
    .description("Runs Oozie workflows and MapReduce jobs, on this machine or on AWS.")
    .version(manifest.version, "-V, --version", "print windrow's version")
    .helpOption("-h, --help", "show this help")
    .helpCommand("help [command]", "show a command's help")
    .addHelpText("after", examples("windrow init my-jobs", "windrow run apps/nightly --root /data"))
    .enablePositionalOptions()
    .exitOverride();
  for (const declare of COMMANDS) declare(program);
  return program;
}
