import { Command } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { declareTranslate, declareValidate } from "./commands/definitions.ts";
import { declareHive, declareHog, declareJar, declarePig, declareRun, declareStreaming } from "./commands/jobs.ts";
import { declareCarry, declareDoctor, declareInit, declareLocalStack, declareServe } from "./commands/machine.ts";
import { declareAdmin, declareJob, declareJobs, declareOozieFacts } from "./commands/oozie.ts";
import { declareFs, declareFsck } from "./commands/storage.ts";
import { examples } from "./words.ts";

/**
 * The files of commands/ declare them, and import what runs each only when it is called: start-up time is a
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
  declareOozieFacts,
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
