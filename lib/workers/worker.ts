// A task thread: makes one attempt at a time.
import { parentPort } from "node:worker_threads";
import { messageOf, UserError } from "../errors.ts";
import { Pulse } from "../mapreduce/pulse.ts";
import { performAttempt } from "../mapreduce/tasks/perform.ts";
import { loadProgram } from "../programs/index.ts";
import { openStore } from "../store/open.ts";
import type { Reply, Request } from "./messages.ts";
import { quickSplit } from "./quick-split.ts";

// glibc hands large freed blocks back to the kernel, and every page of the next one then faults. Freeing one this large
// raises the size at which it does so, which saves a sort a tenth of its time.
Buffer.allocUnsafeSlow(30 << 20);

// Only tasks run on this thread, so no program that imports windrow meets the change.
String.prototype.split = quickSplit;

const store = openStore();
const reply = (message: Reply) => parentPort?.postMessage(message);

function watchProcessGroup(leader: number): () => void {
  reply({ is: "watching", leader });
  return () => reply({ is: "ended", leader });
}

parentPort?.on("message", async ({ order, pulse }: Request) => {
  try {
    const manifest = await performAttempt({ store, loadProgram, pulse: new Pulse(pulse), watchProcessGroup }, order);
    reply({ is: "done", manifest });
  } catch (error) {
    if (process.env.WINDROW_DEBUG) console.error(error);
    reply({ is: "failed", message: messageOf(error), isFinal: error instanceof UserError });
  }
});
