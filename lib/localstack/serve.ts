// Runs LocalStack as a child process. The Python side is in server/.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { codeOf, messageOf, Refusal } from "../errors.ts";
import { builtFile } from "../installation.ts";
import { ensureInstalled } from "./install.ts";

const HOST = "127.0.0.1";
const LOG_LINES_KEPT = 20;

export interface ServeOptions {
  /** 0 picks a free one. */
  port: number;
  /** Stops the install or the server. */
  signal: AbortSignal;
  say(message: string): void;
  onLog(line: string): void;
  onReady(endpoint: string): void;
}

/** Serves until `signal` aborts, and returns once every process has ended and all state is deleted. */
export async function serveLocalStack(options: ServeOptions): Promise<void> {
  const { signal } = options;
  try {
    // Tried before the install too, so that a taken port is not found out a minute late.
    await checkPort(options.port);
    const python = await ensureInstalled(signal, options.say);
    await runServer(python, await checkPort(options.port), options);
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}

async function checkPort(port: number): Promise<number> {
  const probe = createServer().listen(port, HOST);
  await once(probe, "listening").catch((error) => {
    const reason = codeOf(error) === "EADDRINUSE" ? "is already in use" : `cannot be used (${messageOf(error)})`;
    throw new Refusal(`Port ${port} ${reason}. Choose another with --port.`);
  });
  const free = (probe.address() as AddressInfo).port;
  await once(probe.close(), "close");
  return free;
}

async function runServer(python: string, port: number, { signal, onLog, onReady }: ServeOptions): Promise<void> {
  const state = await mkdtemp(join(tmpdir(), "windrow-localstack-"));
  // The server stops when its input closes, which happens however this process ends, kill -9 included.
  const server = spawn(python, ["-E", "-u", builtFile("localstack/serve.py"), state, `${port}`, process.execPath], {
    cwd: state,
    detached: true,
  });
  const stop = () => server.stdin.end();
  if (signal.aborted) stop();
  signal.addEventListener("abort", stop);

  const log: string[] = [];
  for (const input of [server.stdout, server.stderr]) {
    createInterface({ input }).on("line", (line) => {
      if (line === "Ready.") return onReady(`http://${HOST}:${port}`);
      if (log.push(line) > LOG_LINES_KEPT) log.shift();
      onLog(line);
    });
  }
  await once(server, "close");
  await rm(state, { recursive: true, force: true });
  if (!signal.aborted) throw new Error(`LocalStack stopped by itself. Its last words:\n${log.join("\n")}`);
}
