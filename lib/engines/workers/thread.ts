import { Worker } from "node:worker_threads";
import { codeOf, messageOf, UserError } from "../../errors.ts";
import { builtFile } from "../../installation.ts";
import { computeOf, type Fleet } from "../../mapreduce/context.ts";
import type { Manifest } from "../../mapreduce/state.ts";
import type { Heartbeat } from "../../mapreduce/tasks/heartbeat.ts";
import type { AttemptSpec } from "../../mapreduce/tasks/run-task.ts";
import type { Reply, Request } from "./messages.ts";

/** One worker thread, seen from outside. Whatever becomes of it, its attempt is answered and its processes end. */
export class Thread {
  isAlive = true;
  readonly #worker: Worker;
  readonly #processGroups = new Set<number>();
  #attempt: { resolve(manifest: Manifest): void; reject(error: Error): void } | undefined;
  #stopped: Promise<void> | undefined;

  constructor(fleet: Fleet) {
    const heap = { maxOldGenerationSizeMb: computeOf(fleet).heapMegabytes };
    this.#worker = new Worker(builtFile("worker.cjs"), { execArgv: [], stdout: true, resourceLimits: heap });
    // Standard output is kept for results, so what users' code logs goes with the other messages.
    this.#worker.stdout.on("data", (text) => process.stderr.write(text));
    this.#worker.on("message", (reply: Reply) => this.#receive(reply));
    this.#worker.on("error", (error) => void this.stop(new Error(describeCrash(error))));
    this.#worker.on("exit", (status) => void this.stop(new Error(`The task's code called process.exit(${status}).`)));
  }

  run(spec: AttemptSpec, heartbeat: Heartbeat): Promise<Manifest> {
    return new Promise((resolve, reject) => {
      this.#attempt = { resolve, reject };
      this.#worker.postMessage({ spec, heartbeat: heartbeat.memory } satisfies Request);
    });
  }

  /** Ends the thread, and fails its attempt with `reason`. */
  stop(reason: Error): Promise<void> {
    this.isAlive = false;
    const attempt = this.#attempt;
    this.#attempt = undefined;
    this.#stopped ??= this.#end().then(() => attempt?.reject(reason));
    return this.#stopped;
  }

  async #end(): Promise<void> {
    // Before, in case the thread is blocked on one of them; after, in case it has just started another.
    this.#killProcessGroups();
    await this.#worker.terminate();
    this.#killProcessGroups();
  }

  #killProcessGroups(): void {
    for (const leader of this.#processGroups) {
      try {
        process.kill(-leader, "SIGKILL");
      } catch (error) {
        if (codeOf(error) !== "ESRCH" && codeOf(error) !== "EPERM") throw error;
      }
    }
    this.#processGroups.clear();
  }

  #receive(reply: Reply): void {
    if (reply.is === "watching") this.#processGroups.add(reply.leader);
    else if (reply.is === "ended") this.#processGroups.delete(reply.leader);
    else if (reply.is === "failed")
      void this.stop(reply.isFinal ? new UserError(reply.message) : new Error(reply.message));
    else {
      this.#attempt?.resolve(reply.manifest);
      if (!reply.isClean) void this.stop(new Error("The thread was replaced."));
    }
  }
}

function describeCrash(error: unknown): string {
  if (codeOf(error) !== "ERR_WORKER_OUT_OF_MEMORY")
    return `The task's code threw outside any call: ${messageOf(error)}`;
  return "The task ran out of memory. Keep less in the job's own variables, or give the workers more memory.";
}
