// Runs command lines as a user types them.
import { execFile } from "node:child_process";
import { symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { variablesFor } from "../../lib/localstack/variables.ts";
import { folderWith, project } from "./folders.ts";

const commands = folderWith();
symlinkSync(join(project, "dist/windrow.cjs"), join(commands, "windrow"));

/** Gives what `script` printed, and throws if any of its commands fails. The built `windrow` is on its PATH. */
export async function sh(script, cwd) {
  const env = {
    ...process.env,
    ...variablesFor(process.env.AWS_ENDPOINT_URL),
    PATH: commands + delimiter + process.env.PATH,
    // `npm test` sets this, and another npm would take it for its own project.
    npm_config_local_prefix: undefined,
  };
  const { stdout } = await promisify(execFile)("bash", ["-eo", "pipefail", "-c", script], { cwd, env }).catch(
    (error) => {
      throw new Error(`${error.message}\n${error.stdout}`);
    },
  );
  return stdout;
}

/** The text of each block of `language` in a Markdown page. */
export function codeBlocks(markdown, language) {
  return [...markdown.matchAll(/^ *```(\w*)\n(.*?)^ *```$/gms)]
    .filter(([, kind]) => kind === language)
    .map(([, , text]) => text);
}
