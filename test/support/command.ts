import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { project } from "./folders.ts";

/** Starts the built command. `finished` gives its exit status and what it printed. */
export function startWindrow(args, { cwd = process.env.WINDROW_TEST_SCRATCH, env = {} } = {}) {
  const child = spawn(process.execPath, [join(project, "dist/windrow.cjs"), ...args], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const finished = Promise.all([once(child, "exit"), text(child.stdout), text(child.stderr)]).then(
    ([[status, signal], stdout, stderr]) => ({ status, signal, stdout, stderr }),
  );
  return { child, finished };
}

/** Runs the built command to its end, as a user would. */
export const windrow = (args, options) => startWindrow(args, options).finished;
