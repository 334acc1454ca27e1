// Where windrow's own files are on this machine.
import { existsSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const here = fileURLToPath(new URL(".", import.meta.url));

/** A file that the build puts beside the bundles: in dist/, or in a Lambda's code folder. */
export function builtFile(name: string): string {
  const isSource = existsSync(join(here, "installation.ts"));
  return isSource ? join(here, "../dist", name) : join(here, name);
}

/** The Lambda function that this process is, if it is one. Nothing else reads Lambda's variables to find that out. */
export function thisFunction(): { name: string; megabytes: number } | undefined {
  const { AWS_LAMBDA_FUNCTION_NAME: name, AWS_LAMBDA_FUNCTION_MEMORY_SIZE: size } = process.env;
  return name ? { name, megabytes: Number(size) } : undefined;
}

/** Holds the embedded engine's run records and scratch data. */
export function homeFolder(): string {
  const { WINDROW_HOME, XDG_STATE_HOME } = process.env;
  return resolve(WINDROW_HOME || join(XDG_STATE_HOME || join(homedir(), ".local/state"), "windrow"));
}

/** Holds what is fetched on first use. It is safe to delete. */
export function cacheFolder(): string {
  const { WINDROW_CACHE, XDG_CACHE_HOME } = process.env;
  // A Lambda can write nowhere else.
  if (thisFunction() && !WINDROW_CACHE) return join(tmpdir(), "windrow-cache");
  return resolve(WINDROW_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "windrow"));
}
