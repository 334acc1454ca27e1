import { Refusal } from "../errors.ts";
import { EmbeddedEngine } from "./embedded.ts";
import type { Engine } from "./engine.ts";

/** The engine of the deployed stack called `stack`, or else the embedded one. Close it when done. */
export async function openEngine({ stack, workers }: { stack?: string; workers?: number }): Promise<Engine> {
  if (stack !== undefined) throw new Refusal("This build of windrow cannot run on a stack.");
  return new EmbeddedEngine({ workers });
}
