#!/usr/bin/env node
import { CommanderError } from "commander";
import { codeOf, messageOf, Refusal } from "../errors.ts";
import { createProgram } from "./program.ts";

// A reader such as `head` may leave before all is printed.
process.stdout.on("error", (error) => {
  if (codeOf(error) === "EPIPE") return;
  console.error(`windrow: cannot write to standard output: ${messageOf(error)}`);
  process.exitCode = 1;
});

// Whoever was reading the progress may have gone, which is no reason to leave a run half done.
process.stderr.on("error", () => {});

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
createProgram()
  .parseAsync()
  .catch(report)
  .finally(() => process.off("beforeExit", reportStall));
