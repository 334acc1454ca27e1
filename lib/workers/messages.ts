// What a task's thread and its supervisor send each other.
import type { Order } from "../mapreduce/attempts.ts";
import type { Manifest } from "../mapreduce/state.ts";

export interface Request {
  order: Order;
  pulse: SharedArrayBuffer;
}

export type Reply =
  | { is: "done"; manifest: Manifest }
  | { is: "failed"; message: string; isFinal: boolean }
  | { is: "watching"; leader: number }
  | { is: "ended"; leader: number };
