// What a client's options mean: an engine, a root, properties, and paths that a job can name.
import { readdirSync } from "node:fs";
import { userInfo } from "node:os";
import { openEngine } from "../engines/open.ts";
import { Refusal } from "../errors.ts";
import { joinPathList, splitPathList } from "../formats/globs.ts";
import { splitNamedPath } from "../formats/named-inputs.ts";
import type { Properties } from "../hadoop/configuration.ts";
import { mountPath, type Root } from "../hadoop/root.ts";
import { commandLinePath, isS3, joinPath, splitS3 } from "../store/paths.ts";
import type { Store } from "../store/store.ts";
import type { Engine } from "../workflows/engine.ts";

/** Named as the command line's options are. */
export interface ClientOptions {
  /** As typed: local paths, URLs, globs and comma lists. */
  input?: string[];
  output?: string;
  reducers?: number;
  D?: Properties;
  config?: string;
  root?: string;
  stack?: string;
  workers?: number;
  dryRun?: boolean;
  maxCost?: number;
}

/** Opens the engine that the options name, and closes it after `work`. */
export async function withEngine(options: ClientOptions, work: (engine: Engine) => Promise<void>): Promise<void> {
  const engine = await openEngine(options);
  try {
    engine.warmUp?.();
    await work(engine);
  } finally {
    await engine.close();
  }
}

/** Those of `--config`, and of `-D` over them. */
export async function givenProperties(store: Store, { config, D }: ClientOptions): Promise<Properties> {
  return { ...(config === undefined ? {} : await readProperties(store, commandLinePath(config))), ...D };
}

export async function readProperties(store: Store, file: string): Promise<Properties> {
  const { readText } = await import("../workflows/application/load.ts");
  const { parseJobProperties } = await import("../oozie/properties.ts");
  const text = await readText(store, file);
  if (text === undefined) throw new Refusal(`There is no file ${file}.`);
  return parseJobProperties(text, file);
}

/** `--root`, or else the stack's bucket, or else `fallback`. */
export function rootOf(engine: Engine, options: ClientOptions, properties: Properties, fallback: string): Root {
  const bucket = engine.isRemote ? `s3://${splitS3(engine.home).bucket}` : undefined;
  const folder = options.root === undefined ? (bucket ?? fallback) : reachablePath(engine, "--root", options.root);
  return { folder, user: properties["user.name"]?.trim() || loginName() };
}

export function loginName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a number that has no name.
    return process.env.USER || "windrow";
  }
}

/** `--input` and `--output` as Hadoop paths, and a root in which they have that meaning. */
export function dataPaths(engine: Engine, options: ClientOptions, start: Root) {
  let root = start;
  const bringIn = (option: string, typed: string, name: string) => {
    const mounted = mountPath(root, reachablePath(engine, option, typed), name);
    root = mounted.root;
    return mounted.path;
  };
  const input = options.input?.flatMap(splitPathList).map((typed, index) => {
    const named = namedInputOf(typed);
    const { literal, pattern } = splitAtGlob(named?.path ?? typed);
    const path = bringIn("--input", literal, `input-${index}`);
    return (named ? `${named.name}=` : "") + (pattern ? joinPath(path, pattern) : path);
  });
  const output = options.output === undefined ? undefined : bringIn("--output", options.output, "output");
  return { root, input: input && joinPathList(input), output };
}

/** `users=data` names one of a job's inputs, but `year=2020` may be a folder that is here. */
function namedInputOf(typed: string): ReturnType<typeof splitNamedPath> {
  const named = splitNamedPath(typed);
  return named && !readdirSync(".").some((entry) => entry.startsWith(`${named.name}=`)) ? named : undefined;
}

/** Only what the user typed can be a glob, and not the name of the working folder. */
function splitAtGlob(typed: string): { literal: string; pattern?: string } {
  const special = typed.search(/[\\*?[{]/);
  if (special < 0) return { literal: typed };
  const start = typed.lastIndexOf("/", special) + 1;
  return { literal: typed.slice(0, start) || ".", pattern: typed.slice(start) };
}

function reachablePath(engine: Engine, option: string, typed: string): string {
  const path = commandLinePath(typed);
  if (isS3(path) || !engine.isRemote) return path;
  throw new Refusal(`${option} ${typed} is on this machine, where a stack cannot reach it. Give an s3:// URL.`);
}
