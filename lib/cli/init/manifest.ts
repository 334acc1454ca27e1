// A new project's package.json.

import { readFile } from "node:fs/promises";
import { join, relative } from "node:path";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { pack } from "tar-stream";
import * as v from "valibot";
import own from "../../../package.json" with { type: "json" };
import manifest from "../../../package.json" with { type: "json" };
import { Refusal } from "../../errors.ts";
import { builtFile } from "../../installation.ts";
import { fileStore } from "../../store/files.ts";

const Entries = v.optional(v.record(v.string(), v.string()));
const Manifest = v.looseObject({ scripts: Entries, dependencies: Entries, devDependencies: Entries });
type Manifest = v.InferOutput<typeof Manifest>;

const SCRIPTS = { test: "tsx --test job.test.ts", check: "tsc" };

/** At the versions that windrow is tested with. */
const TOOLS = ["@types/node", "aws-cdk", "aws-cdk-lib", "constructs", "tsx", "typescript"] as const;

/** The manifest at `path`, or an empty one called `name`. */
export async function readManifest(path: string, name: string): Promise<Manifest> {
  const text = (await fileStore.get(path))?.toString();
  if (text === undefined) {
    const packageName =
      name
        .toLowerCase()
        .match(/[a-z\d]+/g)
        ?.join("-") ?? "jobs";
    return { name: packageName, private: true, type: "module" };
  }
  // Not the schema's output, which would put the user's fields in another order.
  const parsed = v.safeParse(v.pipe(v.string(), v.parseJson()), text);
  if (parsed.success && v.is(Manifest, parsed.output)) return parsed.output;
  throw new Refusal(`${path} is not a valid package.json. Mend it, or name another folder.`);
}

const dependsOn = ({ dependencies, devDependencies }: Manifest, name: string) =>
  name in { ...dependencies, ...devDependencies };

export const dependsOnWindrow = (manifest: Manifest): boolean => dependsOn(manifest, "windrow");

/** Adds the scripts and packages that `manifest` lacks. `windrow` is where npm is to get that from. */
export function completeManifest(manifest: Manifest, windrow: string): Manifest {
  // `npm init` writes a test script that only fails.
  const scripts = Object.entries(manifest.scripts ?? {}).filter(([, script]) => !script.includes("no test specified"));
  const wanted = [...TOOLS.map((name) => [name, own.devDependencies[name]] as const), ["windrow", windrow] as const];
  const missing = wanted.filter(([name]) => !dependsOn(manifest, name));
  return {
    ...manifest,
    scripts: { ...SCRIPTS, ...Object.fromEntries(scripts) },
    devDependencies: { ...manifest.devDependencies, ...Object.fromEntries(missing) },
  };
}

/** This installation, as npm installs it. `npm pack` would first build it again, from sources that it may not have. */
export async function packWindrow(): Promise<Buffer> {
  const root = builtFile("..");
  const folders = manifest.files.filter((pattern) => !pattern.startsWith("!"));
  const listings = await Promise.all(folders.map((name) => fileStore.list(join(root, name), { recursive: true })));
  const names = ["package.json", "LICENSE", ...listings.flat().map(({ path }) => relative(root, path))];

  const archive = pack();
  for (const name of names) archive.entry({ name: `package/${name}` }, await readFile(join(root, name)));
  archive.finalize();
  return gzipSync(await buffer(archive));
}
