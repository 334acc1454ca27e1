import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { variablesFor } from "../../lib/localstack/variables.ts";
import { project } from "./folders.ts";

/** Runs the real `cdk` command against the LocalStack at `endpoint`, and with no other AWS settings. */
function cdk(args, cwd, endpoint) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("AWS_"));
  const noProfiles = { AWS_CONFIG_FILE: "/dev/null", AWS_SHARED_CREDENTIALS_FILE: "/dev/null" };
  const env = { ...Object.fromEntries(inherited), ...noProfiles, ...variablesFor(endpoint) };
  return promisify(execFile)(join(project, "node_modules/.bin/cdk"), [...args, "--no-notices"], { cwd, env });
}

/** Outside the project, so that no app is synthesized for it. */
export const bootstrap = (endpoint) => cdk(["bootstrap", "aws://000000000000/us-east-1"], tmpdir(), endpoint);

/** Deploys the project's app, or the one that `args` give with `--app`, as the stack `name`. */
export async function deploy(name, args, endpoint = process.env.AWS_ENDPOINT_URL) {
  const folder = mkdtempSync(join(tmpdir(), "windrow-cdk-"));
  const outputsFile = join(folder, "outputs.json");
  try {
    const files = ["--output", join(folder, "cdk.out"), "--outputs-file", outputsFile];
    await cdk(["deploy", "-c", `stack=${name}`, "--require-approval", "never", ...files, ...args], project, endpoint);
    const outputs = JSON.parse(readFileSync(outputsFile, "utf8"))[name];
    return { name, bucket: outputs.Bucket, outputs };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
