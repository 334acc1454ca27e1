// At submission, a job and all that it imports become one module that any worker can load.
import { readFile, realpath } from "node:fs/promises";
import { basename, dirname, relative, resolve } from "node:path";
import { build, type Loader, type Message, type Plugin } from "esbuild";
import { Refusal } from "../../errors.ts";
import { asksWhereItIs, commentFor, type FileReference, findReferences } from "./file-references.ts";
import { FOLDER } from "./user-module.ts";

/** A job needs no node_modules beside it: what it takes from "windrow" only gives types to plain objects. */
const OWN_PACKAGE = "export const defineJob = (job) => job, defineAction = (action) => action;";

/** What `import.meta` is in the module at `path`, which starts from the job's folder. */
const metaModule = (path: string) => `
  import { dirname as up, resolve } from "node:path";
  import { pathToFileURL } from "node:url";
  const filename = resolve(${FOLDER}, ${JSON.stringify(path)});
  export default { url: pathToFileURL(filename).href, filename, dirname: up(filename) };`;

function plugin(entry: string, references: FileReference[]): Plugin {
  const folder = dirname(entry);
  return {
    name: "windrow",
    setup({ onResolve, onLoad }) {
      // Given as a path, the entry point would be read as a pattern.
      onResolve({ filter: /^windrow:entry$/ }, () => ({ path: entry }));
      onResolve({ filter: /^windrow(:|$)/ }, ({ path }) => ({ path: path.slice(8) || "index", namespace: "windrow" }));
      onLoad({ filter: /./, namespace: "windrow" }, ({ path }) => ({
        contents: path === "index" ? OWN_PACKAGE : metaModule(path),
      }));
      onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: "file" }, async ({ path }) => {
        const source = await readFile(path, "utf8");
        if (!asksWhereItIs(source)) return undefined;
        const isPackage = relative(folder, path).includes("node_modules/");
        references.push(...findReferences(source, path, folder).filter((found) => found.path || !isPackage));
        const meta = JSON.stringify(`windrow:${relative(folder, path)}`);
        return { contents: `${source}\nimport __windrowMeta from ${meta};`, loader: loaderOf(path) };
      });
    },
  };
}

const loaderOf = (path: string) => /[jt]sx?$/.exec(path)![0] as Loader;

/** An ES module, with a source map whose files are relative to the job's folder. It holds no path of this machine. */
export async function bundleModule(file: string): Promise<Uint8Array> {
  const entry = resolve(await realpath(dirname(file)).catch(() => dirname(file)), basename(file));
  const references: FileReference[] = [];
  const { outputFiles } = await build({
    entryPoints: ["windrow:entry"],
    absWorkingDir: dirname(entry),
    outfile: `${basename(entry)}.bundle`,
    bundle: true,
    write: false,
    format: "esm",
    platform: "node",
    target: "node20",
    sourcemap: "external",
    sourcesContent: false,
    banner: { js: 'import { createRequire as __require__ } from "node:module"; const require = __require__("/");' },
    define: {
      "import.meta": "__windrowMeta",
      __dirname: "__windrowMeta.dirname",
      __filename: "__windrowMeta.filename",
    },
    plugins: [plugin(entry, references)],
    logLevel: "silent",
  }).catch((error: { errors?: Message[] }) => {
    throw error.errors ? new Refusal(error.errors.map((message) => describe(message, entry)).join("\n")) : error;
  });
  const [map, module] = outputFiles;
  let code = module!.text.replace(/^#!.*/, "");
  if (/\.split\(["'`]/.test(code)) code = (await import("./rewrite-splits.ts")).rewriteSplits(code);
  references.sort((a, b) => a.at.localeCompare(b.at, "en"));
  const encodedMap = Buffer.from(map!.contents).toString("base64");
  return Buffer.from(
    `${code}${commentFor(references)}//# sourceMappingURL=data:application/json;base64,${encodedMap}\n`,
  );
}

function describe({ location, text }: Message, entry: string): string {
  if (!location) return `${entry}: ${text}`;
  return `${resolve(dirname(entry), location.file)}:${location.line}:${location.column + 1}: ${text}`;
}
