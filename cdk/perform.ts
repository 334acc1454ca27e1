import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Construct } from "constructs";
import { builtFile } from "../lib/installation.ts";
import type { Packaging } from "./packaging.ts";

/** Constructs cannot await, so this calls a function of packaging.ts in a child process, and waits for that. */
export function perform<Name extends keyof Packaging>(
  scope: Construct,
  name: Name,
  ...args: Parameters<Packaging[Name]>
): Awaited<ReturnType<Packaging[Name]>> {
  const { status, stdout, stderr, error } = spawnSync(process.execPath, [builtFile("cdk-performer.js")], {
    input: JSON.stringify([name, ...args]),
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  if (status !== 0) throw error ?? new Error(`${scope.node.path}: ${stderr.trim()}`);
  return JSON.parse(stdout);
}

let scratch: string | undefined;

/** A folder to assemble an asset in. It lasts until this process ends, since CDK may read it at synth. */
export function assetFolder(): string {
  if (!scratch) {
    const folder = mkdtempSync(join(tmpdir(), "windrow-cdk-"));
    process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
    scratch = folder;
  }
  return mkdtempSync(join(scratch, "asset-"));
}
