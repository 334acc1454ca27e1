import type { Command } from "commander";
import { parsePort, wholeNumber, withPropertyOptions } from "../command-options.ts";
import { examples } from "../words.ts";

export function declareInit(program: Command): void {
  program
    .command("init")
    .description("make a project with a job, a test and a CDK app")
    .argument("[folder]", "where to make it; no file there is overwritten", ".")
    .addHelpText("after", examples("windrow init my-jobs"))
    .action(async (folder) => (await import("../init/index.ts")).init(folder));
}

export function declareDoctor(program: Command): void {
  program
    .command("doctor")
    .description("check Node, Java, Python, AWS credentials and the stack")
    .option("--stack <name>", "the stack that must be there; otherwise Windrow is looked for")
    .option("--json", "print the findings as JSON")
    .addHelpText(
      "after",
      "\nExit status: 0, unless no job could run here, or the stack that --stack names is not found.",
    )
    .addHelpText("after", examples("windrow doctor", "windrow doctor --stack Windrow"))
    .action(async (options) => (await import("../doctor/index.ts")).doctor(options));
}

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

export function declareServe(program: Command): void {
  const serve = program
    .command("serve")
    .description("serve Oozie's REST API and the console, until interrupted")
    .option("--port <number>", "0 picks a free one", parsePort, 11000)
    .option("--host <address>", "where to listen; any but loopback needs a token", "127.0.0.1")
    .option("--root <dir>", "the folder or s3:// URL that stands in for HDFS")
    .option("--stack <name>", "run jobs on this deployed stack instead of this machine")
    .option("--workers <n>", "how many tasks run at once on this machine", wholeNumber(1))
    .option("--token <token>", "a token that every caller must send; safer in WINDROW_TOKEN")
    .option("--tokens <file>", "personal tokens, a line each: USER TOKEN")
    .option("--tls-cert <file>", "serve HTTPS with this certificate, in PEM")
    .option("--tls-key <file>", "the certificate's private key")
    .option("--admins <users>", "enforce owners and ACLs, with these users as admins")
    .option("--allow-actions <types>", "refuse workflows with any other type of action")
    .option("--allow-host <names>", "more names by which the server may be called");
  withPropertyOptions(serve)
    .addHelpText("after", examples("windrow serve --root /data", "windrow serve --stack Windrow --port 8080"))
    .action(async (options) => (await import("../serve.ts")).serve(options));
}

/** What `windrow job` leaves running when there is no server to carry a job on. */
export function declareCarry(program: Command): void {
  program
    .command("carry <id>", { hidden: true })
    .action(async (id) => (await import("../../client/background.ts")).carry(id));
}
