import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";

/** Holds the inputs and the Python peers between runs. */
export const folder = process.env.WINDROW_BENCH ?? join(tmpdir(), "windrow-bench");
mkdirSync(folder, { recursive: true });

/** Runs a command to its end. Its peak memory is that of the first process, and is known only on Linux. */
export async function measure([command, ...args]) {
  const started = performance.now();
  // With extra certificates named, Node parses them all at its start, which can take a tenth of a second.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, WINDROW_HOME: join(folder, "home") };
  const child = spawn(command, args, { cwd: folder, env, stdio: ["ignore", "ignore", "pipe"] });
  let megabytes = 0;
  const watch = setInterval(() => {
    megabytes = Math.max(megabytes, peakOf(child.pid));
  }, 50);
  const log = text(child.stderr);
  const [status] = await once(child, "exit");
  const seconds = (performance.now() - started) / 1000;
  clearInterval(watch);
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${(await log).slice(-2000)}`);
  return { seconds, megabytes };
}

function peakOf(pid) {
  try {
    return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "latin1"))[1]) * 1024) / 1e6;
  } catch {
    return 0;
  }
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
