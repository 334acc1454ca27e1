import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { project } from "./folders.ts";

/** Runs the real `cdk` command against the LocalStack that `variables` name. */
function cdk(args, cwd, variables) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("AWS_"));
  const noProfiles = { AWS_CONFIG_FILE: "/dev/null", AWS_SHARED_CREDENTIALS_FILE: "/dev/null" };
  const env = { ...Object.fromEntries(inherited), ...noProfiles, ...variables };
  return promisify(execFile)(join(project, "node_modules/.bin/cdk"), [...args, "--no-notices"], { cwd, env });
}

/** Outside the project, so that no app is synthesized for it. */
export const bootstrap = (variables) => cdk(["bootstrap", "aws://000000000000/us-east-1"], tmpdir(), variables);

/** Deploys the project's app, or the one that `args` give with `--app`, as the stack `name`. */
export async function deploy(name, args, variables) {
  const folder = mkdtempSync(join(tmpdir(), "windrow-cdk-"));
  const outputs = join(folder, "outputs.json");
  try {
    const files = ["--output", join(folder, "cdk.out"), "--outputs-file", outputs];
    await cdk(["deploy", "-c", `stack=${name}`, "--require-approval", "never", ...files, ...args], project, variables);
    return { name, bucket: JSON.parse(readFileSync(outputs, "utf8"))[name].Bucket };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
