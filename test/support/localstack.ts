import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { project } from "./folders.ts";

/** Starts `windrow localstack` on a free port, and waits until it is ready. `variables` are those that it printed. */
export async function startLocalStack(env = {}) {
  const child = spawn(process.execPath, [join(project, "dist/windrow.cjs"), "localstack", "--port", "0"], {
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  const stop = async (signal = "SIGINT") => {
    child.kill(signal);
    const [status] = await exited;
    return status;
  };
  const variables = {};
  for await (const line of createInterface({ input: child.stdout })) {
    if (line === "Ready.") return { variables, child, stop };
    const [, name, value] = /^export (\w+)=(.*)$/.exec(line);
    variables[name] = value;
  }
  throw new Error("LocalStack did not start.");
}
