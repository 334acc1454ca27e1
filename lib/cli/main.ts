#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { codeOf, messageOf, Refusal } from "../errors.ts";
import { declareFs } from "./commands/fs.ts";
import { declareFsck } from "./commands/fsck.ts";
import { declareHog } from "./commands/hog.ts";
import { declareJar } from "./commands/jar.ts";
import { declareLocalStack } from "./commands/localstack.ts";
import { declareAdmin, declareJob, declareJobs } from "./commands/oozie.ts";
import { declareRun } from "./commands/run.ts";
import { declareCarry, declareServe } from "./commands/serve.ts";
import { declareStreaming } from "./commands/streaming.ts";
import { declareTranslate } from "./commands/translate.ts";
import { declareValidate } from "./commands/validate.ts";

/**
 * Each file of commands/ declares one command, and imports what runs it only when it is called: start-up time is a
 * good part of a small job's.
 */
const COMMANDS: ((program: Command) => void)[] = [
  declareRun,
  declareStreaming,
  declareJar,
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
];

const program = new Command("windrow")
  .description("Runs Oozie workflows and MapReduce jobs, on this machine or on AWS.")
  .enablePositionalOptions()
  .exitOverride();
for (const declare of COMMANDS) declare(program);

// A reader such as `head` may leave before all is printed.
process.stdout.on("error", (error) => {
  if (codeOf(error) === "EPIPE") return;
  console.error(`windrow: cannot write to standard output: ${messageOf(error)}`);
  process.exitCode = 1;
});

function report(error: unknown): void {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  console.error(process.env.WINDROW_DEBUG ? error : `windrow: ${messageOf(error)}`);
  process.exitCode = error instanceof Refusal ? 2 : 1;
}

// Node ends with status 0 when nothing is left to wait for, even in the middle of a command.
const reportStall = () => report(new Error("The command stopped before it had finished."));
process.once("beforeExit", reportStall);
program
  .parseAsync()
  .catch(report)
  .finally(() => process.off("beforeExit", reportStall));
