// At submission, a job and all that it imports become one module that any worker can load.
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build, type Message, type Plugin } from "esbuild";
import { Refusal } from "../../errors.ts";

/** A job needs no node_modules beside it: what it takes from "windrow" only gives types to plain objects. */
const ownPackage: Plugin = {
  name: "windrow",
  setup(build) {
    build.onResolve({ filter: /^windrow$/ }, ({ path }) => ({ path, namespace: "windrow" }));
    build.onLoad({ filter: /./, namespace: "windrow" }, () => ({
      contents: "export const defineJob = (job) => job, defineAction = (action) => action;",
    }));
  },
};

/** An ES module, with a source map whose files are relative to the job's folder. */
export async function bundleJob(file: string): Promise<Uint8Array> {
  const entry = resolve(file);
  try {
    const { outputFiles } = await build({
      entryPoints: [entry],
      absWorkingDir: dirname(entry),
      bundle: true,
      write: false,
      format: "esm",
      platform: "node",
      target: "node20",
      sourcemap: "inline",
      sourcesContent: false,
      banner: { js: 'import { createRequire as __require__ } from "node:module"; const require = __require__("/");' },
      define: { "import.meta.url": JSON.stringify(pathToFileURL(entry).href) },
      plugins: [ownPackage],
      logLevel: "silent",
    });
    return outputFiles[0]!.contents;
  } catch (error) {
    const { errors } = error as { errors?: Message[] };
    if (!errors) throw error;
    throw new Refusal(errors.map((message) => describe(message, entry)).join("\n"));
  }
}

function describe({ location, text }: Message, entry: string): string {
  if (!location) return `${entry}: ${text}`;
  return `${resolve(dirname(entry), location.file)}:${location.line}:${location.column + 1}: ${text}`;
}
