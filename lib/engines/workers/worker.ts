// A task thread: makes one attempt at a time.
import { parentPort } from "node:worker_threads";
import { messageOf, UserError } from "../../errors.ts";
import { Heartbeat } from "../../mapreduce/tasks/heartbeat.ts";
import { performAttempt } from "../../mapreduce/tasks/perform.ts";
import { loadProgram } from "../../programs/index.ts";
import { hasLeftTraces } from "../../programs/typescript/user-module.ts";
import { openStore } from "../../store/open.ts";
import type { Reply, Request } from "./messages.ts";
import { findPendingWork } from "./pending-work.ts";

// glibc hands large freed blocks back to the kernel, and every page of the next one then faults. Freeing one this large
// raises the size at which it does so, which saves a sort a tenth of its time.
Buffer.allocUnsafeSlow(30 << 20);

const store = openStore();
const reply = (message: Reply) => parentPort?.postMessage(message);

function watchProcessGroup(leader: number): () => void {
  reply({ is: "watching", leader });
  return () => reply({ is: "ended", leader });
}

parentPort?.on("message", async ({ spec, heartbeat }: Request) => {
  try {
    const worker = { store, loadProgram, heartbeat: new Heartbeat(heartbeat), watchProcessGroup, findPendingWork };
    const manifest = await performAttempt(worker, spec);
    reply({ is: "done", manifest, isClean: !hasLeftTraces() });
  } catch (error) {
    if (process.env.WINDROW_DEBUG) console.error(error);
    // The thread is about to be stopped, and with it whatever it has printed but not yet handed over.
    await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
    reply({ is: "failed", message: messageOf(error), isFinal: error instanceof UserError });
  }
});
