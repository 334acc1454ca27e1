import { EmbeddedEngine } from "./embedded.ts";
import type { Engine } from "./engine.ts";

/** The engine of the deployed stack called `stack`, or else the embedded one. Close it when done. */
export async function openEngine({ stack, workers }: { stack?: string; workers?: number }): Promise<Engine> {
  if (stack === undefined) return new EmbeddedEngine({ workers });
  const [{ StackEngine }, { findDeployment }] = await Promise.all([
    import("./stack/engine.ts"),
    import("./stack/find.ts"),
  ]);
  return new StackEngine(await findDeployment(stack));
}
