// The stack that "localstack" tests share. The set-up deploys it when a selected test file imports this one.
import { randomUUID } from "node:crypto";
import { inject, vi } from "vitest";
import { openStore } from "../../lib/store/open.ts";
import { windrow } from "./command.ts";

/** Its `name`, the name of its `bucket`, and all its `outputs`. */
export const stack = inject("stack");

export const store = openStore();

/** Runs a command that takes `--stack`, as a user would. */
export const onStack = (args, options) => windrow([...args, "--stack", stack.name], options);

/** The URL of a new folder in the bucket, holding `files` (relative path to content). */
export async function bucketFolderWith(files = {}, bucket = stack.bucket) {
  const folder = `s3://${bucket}/tests/${randomUUID()}`;
  for (const [name, content] of Object.entries(files)) await store.put(`${folder}/${name}`, Buffer.from(content));
  return folder;
}

/** Every object below `folder`, as relative path to content. */
export async function objectsIn(folder) {
  const objects = {};
  for (const { path } of await store.list(folder, { recursive: true })) {
    objects[path.slice(folder.length + 1)] = (await store.get(path))?.toString();
  }
  return objects;
}

/** Repeats `check` until it no longer throws. */
export const eventually = (check) => vi.waitFor(check, { timeout: 170_000, interval: 500 });
