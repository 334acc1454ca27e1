import type { Command } from "commander";
import { parsePort, wholeNumber, withPropertyOptions } from "../command-options.ts";
import { examples } from "../help.ts";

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
