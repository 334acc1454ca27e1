import type { Engine } from "../workflows/engine.ts";
import { EmbeddedEngine } from "./embedded/engine.ts";

/** The engine of the deployed stack called `stack`, or else the embedded one. Close it when done. */
export async function openEngine({ stack, workers }: { stack?: string; workers?: number }): Promise<Engine> {
  if (stack === undefined) return new EmbeddedEngine({ workers });
  const [{ AwsEngine }, { findDeployment }] = await Promise.all([import("./aws/engine.ts"), import("./aws/find.ts")]);
  return new AwsEngine(await findDeployment(stack));
}
