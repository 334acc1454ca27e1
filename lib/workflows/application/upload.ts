// Puts what is on this machine where a stack's functions can read it.
import { createHash } from "node:crypto";
import { dirname, relative } from "node:path";
import { concurrently } from "../../concurrently.ts";
import { Refusal } from "../../errors.ts";
import { Configuration } from "../../hadoop/configuration.ts";
import { JOB, JOB_FOLDER } from "../../programs/typescript/program.ts";
import { copyFile } from "../../store/copy.ts";
import { isS3, joinPath, nameOf, parentOf } from "../../store/paths.ts";
import type { Store } from "../../store/store.ts";
import type { Home } from "../engine.ts";
import { storeCodeBundle } from "./code-bundles.ts";
import { addCode, addPrograms, type Contents, filesBelow, isLikelySecret, refuseSecret } from "./shipped-code.ts";
import { amendAction, applicationFile, type Submission, sourceOf } from "./submission.ts";

const COPIES_AT_ONCE = 8;
const LARGEST_DEFINITION = 4 << 20;

/** An engine whose records are in S3 may run anywhere, and so can read nothing else. */
const isWithinReach = ({ home }: Home, path: string): boolean => isS3(path) || !isS3(home);

/** Gives a store path for a definition that the engine can read: `file` itself, or that in a copy of its folder. */
export async function uploadDefinition(home: Home, file: string): Promise<string> {
  if (isWithinReach(home, file)) return file;
  return joinPath(await uploadApplication(home, dirname(file)), nameOf(file));
}

/** Copies the application in the local `folder` to the store path `to`, with its bundles. */
export async function packApplication(store: Store, folder: string, to: string): Promise<void> {
  await copyContents(store, await applicationContents(store, folder), to);
}

/** Copies the local job `file` into the store path `to`, with its bundle and the files that it reads. */
export async function packJob(store: Store, file: string, to: string): Promise<void> {
  await copyContents(store, await jobContents(store, file), to);
}

/** Gives the store path of a copy of the local `folder`. One that has not changed is not copied again. */
export async function uploadApplication(home: Home, folder: string): Promise<string> {
  return upload(home, await applicationContents(home.store, folder));
}

/** Gives a store path for the job's file that the engine can run: `file` itself, or that of a copy. */
async function uploadJob(home: Home, file: string): Promise<string> {
  if (isWithinReach(home, file)) return file;
  return joinPath(await upload(home, await jobContents(home.store, file)), nameOf(file));
}

/** Gives a store path with the same last name that the engine can read: `path` itself, or that of a copy. */
export async function uploadFile(home: Home, path: string): Promise<string> {
  if (isWithinReach(home, path)) return path;
  const entry = await existing(home.store, path);
  if (entry.kind === "folder") return uploadApplication(home, path);
  refuseSecret(nameOf(path), path);
  return joinPath(await upload(home, new Map([[nameOf(path), entry]])), nameOf(path));
}

async function existing(store: Store, path: string) {
  const entry = await store.stat(path);
  if (!entry) throw new Refusal(`${path} does not exist.`);
  return entry;
}

async function jobContents(store: Store, file: string): Promise<Contents> {
  const contents: Contents = new Map([[nameOf(file), await existing(store, file)]]);
  await addCode(store, contents, dirname(file), file);
  return contents;
}

async function applicationContents(store: Store, folder: string): Promise<Contents> {
  const files = await filesBelow(store, folder);
  const texts = files.filter(({ path, size }) => /\.(xml|properties)$/.test(path) && size <= LARGEST_DEFINITION);
  const definitions = (await concurrently(texts, COPIES_AT_ONCE, ({ path }) => store.get(path))).join("\n");
  for (const [element, path = ""] of definitions.matchAll(/<file>\s*([^<#\s/][^<#\s]*)[^<]*<\/file>/g)) {
    if (await store.stat(joinPath(folder, path))) refuseSecret(path, element);
  }
  // A key that lies beside the workflow is the developer's own, unless the workflow asks for it.
  const isStray = (name: string) =>
    texts.length > 0 && !name.includes("/") && isLikelySecret(name) && !definitions.includes(name);
  const named = files.map((file) => [relative(folder, file.path), file] as const);
  const contents: Contents = new Map(named.filter(([name]) => !isStray(name)));
  await addPrograms(store, contents, folder, definitions);
  return contents;
}

async function upload({ store, home }: Home, contents: Contents): Promise<string> {
  const to = joinPath(home, "apps", await hashOf(store, contents));
  if (!(await store.stat(`${to}.complete`))) {
    await copyContents(store, contents, to);
    await store.put(`${to}.complete`, Buffer.alloc(0));
  }
  return to;
}

async function hashOf(store: Store, contents: Contents): Promise<string> {
  const hash = createHash("sha256");
  for (const [name, content] of contents) {
    const isBytes = content instanceof Uint8Array;
    hash.update(`${name}\0${isBytes ? content.length : content.size}\0`);
    const chunks = isBytes
      ? [content]
      : store.read(content.path, { start: 0, end: content.size, version: content.version });
    for await (const chunk of chunks) hash.update(chunk);
  }
  return hash.digest("hex").slice(0, 32);
}

async function copyContents(store: Store, contents: Contents, to: string): Promise<void> {
  await concurrently([...contents], COPIES_AT_ONCE, async ([name, content]) => {
    const path = joinPath(to, name);
    await (content instanceof Uint8Array ? store.put(path, content) : copyFile(store, content, path));
  });
}

/** Readies the job file that a lone action names, if it names one. `bundle` is its code bundle, if that has been made. */
export async function withJobCode(home: Home, submission: Submission, bundle?: string): Promise<Submission> {
  const named = new Configuration(sourceOf(submission).properties).get(JOB)?.trim();
  if (!named) return submission;
  const job = bundle ? nameOf(named) : await uploadJob(home, named);
  return {
    ...amendAction(submission, { [JOB]: job, [JOB_FOLDER]: (!bundle && parentOf(job)) || "/" }),
    bundles: { [applicationFile(submission, job)]: bundle ?? (await storeCodeBundle(home, job)) },
  };
}
