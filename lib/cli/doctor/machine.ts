import { execFile } from "node:child_process";
import { mkdir, mkdtemp, rmdir } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import manifest from "../../../package.json" with { type: "json" };
import { messageOf, UserError } from "../../errors.ts";
import { homeFolder } from "../../installation.ts";
import { javaCommand, javaVersion } from "../../jvm/java-command.ts";
import { installedPython } from "../../localstack/python.ts";

export async function findNode(): Promise<string> {
  const { node } = process.versions;
  const oldest = manifest.engines.node.replace(">=", "");
  if (node.localeCompare(oldest, "en", { numeric: true }) >= 0) return node;
  throw new UserError(`This is ${node}. Install ${oldest} or later.`);
}

export async function findHome(): Promise<string> {
  const home = homeFolder();
  try {
    await mkdir(home, { recursive: true });
    await rmdir(await mkdtemp(join(home, "doctor-")));
    return home;
  } catch (error) {
    throw new UserError(`${home} cannot be written (${messageOf(error)}). Set WINDROW_HOME to a folder that can.`);
  }
}

export async function findJava(): Promise<string> {
  return String(await javaVersion(await javaCommand()));
}

export async function findPython(): Promise<string> {
  const { stdout } = await promisify(execFile)("python3", ["--version"]).catch(() => {
    throw new UserError("There is no python3 on PATH that starts.");
  });
  return stdout.replace("Python", "").trim();
}

export async function findLocalStackPython(): Promise<string> {
  const python = await installedPython();
  if (python) return python;
  throw new UserError("Install it, or install uv, with which windrow fetches it.");
}
