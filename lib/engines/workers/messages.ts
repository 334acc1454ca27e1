// What a task's thread and its supervisor send each other.

import type { Manifest } from "../../mapreduce/state.ts";
import type { AttemptSpec } from "../../mapreduce/tasks/run-task.ts";

export interface Request {
  spec: AttemptSpec;
  heartbeat: SharedArrayBuffer;
}

export type Reply =
  /** `isClean` if the next attempt would find the thread as this one did. After a failure, it is taken not to be. */
  | { is: "done"; manifest: Manifest; isClean: boolean }
  | { is: "failed"; message: string; isFinal: boolean }
  | { is: "watching"; leader: number }
  | { is: "ended"; leader: number };
