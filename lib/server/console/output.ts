// The start of what a run's jobs wrote. Only a file that a job's output folder lists can be asked for.

import { mayChange } from "../../client/oozie/access.ts";
import type { Call } from "../../client/oozie/call.ts";
import { decodeFile } from "../../formats/decode-file.ts";
import { Plan, pathOf } from "../../mapreduce/state.ts";
import { sum } from "../../mapreduce/totals.ts";
import { getRecord } from "../../store/records.ts";
import type { Entry, Store } from "../../store/store.ts";
import { RunFolder } from "../../workflows/runs/run-folder.ts";
import { HttpRefusal } from "../route.ts";
import type { OutputView } from "./model.ts";

const MAX_FILES = 200;
const PREVIEW = { lines: 100, bytes: 64 * 1024 };

/** `node` and `file` choose what to preview. Everyone may read a job's records, but its data is another matter. */
export async function outputsOf(
  { service: { engine, settings }, user, query }: Call,
  id: string,
): Promise<OutputView[]> {
  const records = new RunFolder(engine, id);
  if (!(await mayChange(settings, user, await records.record()))) {
    throw new HttpRefusal(403, "Only a job's owner, its ACL and admins may see its output.", "E0508");
  }
  const outputs: OutputView[] = [];
  for (const { name, status, job } of await records.nodes()) {
    const plan = status === "OK" ? await getRecord(engine.store, pathOf.plan(job), Plan) : undefined;
    const wanted = query.get("node") === name ? query.get("file") : null;
    if (plan?.output) outputs.push({ node: name, ...(await describeFolder(engine.store, plan.output, wanted)) });
  }
  return outputs;
}

async function describeFolder(store: Store, folder: string, wanted: string | null) {
  const files = (await store.list(folder, { recursive: true }))
    .map((entry) => ({ ...entry, name: entry.path.slice(folder.length + 1) }))
    .filter(({ name }) => !/(^|\/)[_.]/.test(name));
  const chosen = files.find(({ name }) => name === wanted) ?? files.find(({ size }) => size > 0);
  return {
    folder,
    fileCount: files.length,
    bytes: sum(files, ({ size }) => size),
    files: files.slice(0, MAX_FILES).map(({ name, size }) => ({ name, bytes: size })),
    preview: chosen && { name: chosen.name, ...(await startOf(store, chosen)) },
  };
}

async function startOf(store: Store, file: Entry): Promise<{ text: string; isWhole: boolean }> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of decodeFile(store, file)) {
    bytes = Buffer.concat([bytes, chunk.subarray(0, PREVIEW.bytes + 1)]);
    if (bytes.length > PREVIEW.bytes) break;
  }
  const lines = bytes.toString("utf8", 0, PREVIEW.bytes).replace(/\n$/, "").split("\n");
  const isWhole = bytes.length <= PREVIEW.bytes && lines.length <= PREVIEW.lines;
  return { text: lines.slice(0, PREVIEW.lines).join("\n"), isWhole };
}
