// Runs one action that the command line describes: a job file, a streaming command, a jar, a script.
import type { LiteralAction } from "../actions/action.ts";
import { builtInKind } from "../actions/kinds.ts";
import { loadAction } from "../client/load-action.ts";
import { withEngine } from "../client/settings.ts";
import type { CommandOptions } from "./command-options.ts";
import { runInForeground } from "./foreground.ts";

export function runAction(action: LiteralAction, options: CommandOptions): Promise<void> {
  return withEngine(options, async (engine) => {
    // The action's code is loaded now, while this thread would only be waiting for the bundler.
    const [submission] = await Promise.all([
      loadAction(engine, action, options),
      builtInKind(action.type ?? "map-reduce"),
    ]);
    await runInForeground(engine, submission, options);
  });
}
