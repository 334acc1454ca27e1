import type { Command } from "commander";
import { parsePort } from "../command-options.ts";
import { examples } from "../help.ts";

export function declareLocalStack(program: Command): void {
  program
    .command("localstack")
    .description("start LocalStack, with no Docker and no account, until interrupted")
    .option("--port <number>", "the port on 127.0.0.1; 0 picks a free one", parsePort, 4566)
    .option("--verbose", "show LocalStack's log")
    .addHelpText("after", examples("windrow localstack --port 4566"))
    .action(serve);
}

async function serve({ port, verbose }: { port: number; verbose?: true }): Promise<void> {
  const { serveLocalStack } = await import("../../localstack/serve.ts");
  const { variablesFor } = await import("../../localstack/variables.ts");
  const interruption = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => interruption.abort());
  await serveLocalStack({
    port,
    signal: interruption.signal,
    say: console.error,
    onLog: (line) => verbose && console.error(line),
    onReady(endpoint) {
      for (const [name, value] of Object.entries(variablesFor(endpoint))) console.log(`export ${name}=${value}`);
      console.log("Ready.");
    },
  });
}
