// LocalStack lives in a virtual environment in the cache folder, named for the hash of its requirements.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { codeOf, UserError } from "../errors.ts";
import { builtFile, cacheFolder } from "../installation.ts";
import { findPython } from "./python.ts";

const UNFINISHED = "installing-";

const pythonIn = (environment: string) => join(environment, "bin/python");
const removeFolder = (folder: string) => rm(folder, { recursive: true, force: true, maxRetries: 3 });

/**
 * The Python that has LocalStack, installed first if need be. An install takes its name by a rename once it is whole,
 * so one that is interrupted is never used, and of two at once the first to finish stands.
 */
export async function ensureInstalled(signal: AbortSignal, say: (message: string) => void): Promise<string> {
  const requirements = builtFile("localstack/requirements.txt");
  const hash = createHash("sha256").update(await readFile(requirements));
  const parent = join(cacheFolder(), "localstack");
  const environment = join(parent, hash.digest("hex").slice(0, 12));
  if (existsSync(pythonIn(environment))) return pythonIn(environment);

  const python = await findPython(signal);
  say(`Installing LocalStack in ${environment}. This happens once, and takes about a minute.`);
  await mkdir(parent, { recursive: true });
  await removeAbandoned(parent);
  const unfinished = join(parent, UNFINISHED + process.pid);
  try {
    await run(python, ["-m", "venv", "--clear", unfinished], signal);
    const pipInstall = ["-m", "pip", "install", "--quiet", "--no-deps", "--no-compile", "-r", requirements];
    await run(pythonIn(unfinished), pipInstall, signal);
    await putInPlace(unfinished, environment);
  } finally {
    await removeFolder(unfinished);
  }
  return pythonIn(environment);
}

async function putInPlace(unfinished: string, environment: string): Promise<void> {
  // An environment links to the Python that made it, and is of no use once that has been uninstalled.
  if (existsSync(environment) && !existsSync(pythonIn(environment))) await removeFolder(environment);
  await rename(unfinished, environment).catch((error) => {
    if (!existsSync(pythonIn(environment))) throw error;
  });
}

async function removeAbandoned(parent: string): Promise<void> {
  for (const name of await readdir(parent)) {
    const isAbandoned = name.startsWith(UNFINISHED) && !isRunning(Number(name.slice(UNFINISHED.length)));
    if (isAbandoned) await removeFolder(join(parent, name));
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

async function run(python: string, args: string[], signal: AbortSignal): Promise<void> {
  signal.throwIfAborted();
  // In a group of its own, so that an interruption also ends whatever it has started.
  const child = spawn(python, ["-I", ...args], { detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const kill = () => child.pid && isRunning(child.pid) && process.kill(-child.pid, "SIGKILL");
  signal.addEventListener("abort", kill);
  const [[status], ...output] = await Promise.all([once(child, "close"), text(child.stdout), text(child.stderr)]);
  signal.removeEventListener("abort", kill);
  if (status !== 0) throw new UserError(`LocalStack could not be installed:\n${output.join("").trim()}`);
}
