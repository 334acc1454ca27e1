import type { LiteralAction } from "../actions/action.ts";
import { builtInKind } from "../actions/kinds.ts";
import { loadAction } from "../client/load-action.ts";
import { withEngine } from "../client/settings.ts";
import { Refusal } from "../errors.ts";
import { commandLinePath, nameOf } from "../store/paths.ts";
import { isCodeFile } from "../workflows/application/code-bundles.ts";
import type { CommandOptions } from "./command-options.ts";
import { runInForeground } from "./foreground.ts";

export async function run(target: string, options: CommandOptions): Promise<void> {
  if (isCodeFile(target)) return runJobFile(commandLinePath(target), options);
  return withEngine(options, async (engine) =>
    (await import("./run-workflow.ts")).runWorkflow(engine, target, options),
  );
}

function runJobFile(file: string, options: CommandOptions): Promise<void> {
  const mayBeInProperties = options.D !== undefined || options.config !== undefined;
  if (!(options.input && options.output !== undefined) && !mayBeInProperties) {
    throw new Refusal(`Say what ${nameOf(file)} is to read and write, with --input PATH and --output FOLDER.`);
  }
  return runAction({ name: nameOf(file), properties: { "windrow.job": file } }, options);
}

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
