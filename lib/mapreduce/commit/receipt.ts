// `_SUCCESS` is empty, as Hadoop's is. So the list of what a job published is kept with the run records, for fsck.
import { createHash } from "node:crypto";
import * as v from "valibot";
import { joinPath } from "../../store/paths.ts";
import { getRecord, putRecord } from "../../store/records.ts";
import type { Entry, Staged, Store } from "../../store/store.ts";

const Receipt = v.object({
  /** The `_SUCCESS` that it belongs to. */
  seal: v.object({ version: v.string(), modified: v.number() }),
  files: v.array(v.object({ path: v.string(), size: v.number() })),
});
export type Receipt = v.InferOutput<typeof Receipt>;

const pathOf = (folder: string, seal: string) =>
  joinPath(folder, `${createHash("sha256").update(seal).digest("hex")}.json`);

export async function writeReceipt(store: Store, folder: string, seal: Staged, files: Staged[]): Promise<void> {
  const entry = await store.stat(seal.path);
  if (entry) await putRecord(store, pathOf(folder, seal.path), v.parse(Receipt, { seal: entry, files }));
}

/** Nothing if the output was written by others, or has been written again since. */
export async function readReceipt(store: Store, folder: string, seal: Entry): Promise<Receipt | undefined> {
  const receipt = await getRecord(store, pathOf(folder, seal.path), Receipt);
  return receipt?.seal.version === seal.version && receipt.seal.modified === seal.modified ? receipt : undefined;
}
