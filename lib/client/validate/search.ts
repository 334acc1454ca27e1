// Finds the definitions that a path on the command line stands for.

import { Refusal } from "../../errors.ts";
import { commandLinePath, nameOf } from "../../store/paths.ts";
import type { Entry, Store } from "../../store/store.ts";
import type { ClientOptions } from "../settings.ts";
import { ALL_KINDS, findDefinition } from "../target.ts";
import { DEFINITIONS, type Definition } from "./definitions.ts";

const USUAL_NAMES = ["workflow.xml", "coordinator.xml", "bundle.xml"];
const MAX_FOLDER_DEPTH = 32;

/** Enough to pass a licence and come to the outermost element. */
const HEAD_BYTES = 64 * 1024;

export async function findDefinitions(store: Store, typed: string, options: ClientOptions): Promise<Definition[]> {
  const entry = await store.stat(commandLinePath(typed));
  if (!entry) throw new Refusal(`${typed} does not exist.`);
  if (entry.kind === "file" && typed.endsWith(".properties")) {
    const { path, properties } = await findDefinition(store, typed, options, ALL_KINDS);
    return [{ file: path, properties: async () => properties, isSubmission: true }];
  }

  const files = entry.kind === "file" ? [entry.path] : await definitionsIn(store, entry.path, 0);
  if (files.length === 0) throw new Refusal(`${typed} holds no workflow, coordinator or bundle.`);
  return files.map((file) => ({
    file,
    properties: async () => (await findDefinition(store, file, options)).properties,
    isSubmission: options.config !== undefined,
  }));
}

async function definitionsIn(store: Store, folder: string, depth: number): Promise<string[]> {
  if (depth > MAX_FOLDER_DEPTH) throw new Refusal(`${folder} lies more than ${MAX_FOLDER_DEPTH} folders deep.`);
  const files: string[] = [];
  for (const entry of await store.list(folder)) {
    if (/^(\.|node_modules$)/.test(nameOf(entry.path))) continue;
    if (entry.kind === "folder") files.push(...(await definitionsIn(store, entry.path, depth + 1)));
    else if (await isDefinition(store, entry)) files.push(entry.path);
  }
  return files;
}

/** Judges by the look of a file, so that a malformed definition is reported and a malformed pom.xml is not. */
async function isDefinition(store: Store, { path, size }: Entry): Promise<boolean> {
  if (USUAL_NAMES.includes(nameOf(path))) return true;
  if (!/\.xml$/i.test(path)) return false;
  const chunks: Buffer[] = [];
  for await (const chunk of store.read(path, { start: 0, end: Math.min(size, HEAD_BYTES) })) chunks.push(chunk);
  // In every encoding that is read, a name is ASCII once the zero bytes are gone.
  const head = Buffer.concat(chunks).toString("latin1").replaceAll("\0", "");
  const outermost = /<(?:[\w.-]+:)?([\w-]+)/.exec(head.replace(/<!--.*?(-->|$)/gs, ""))?.[1];
  return Object.hasOwn(DEFINITIONS, outermost ?? "");
}
