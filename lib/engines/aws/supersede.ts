// The last upload wins. A job's claim on its output cannot see to that alone: the second job of an earlier run may
// come to the output last, with what its first job made of the earlier content.
import { createHash } from "node:crypto";
import * as v from "valibot";
import { joinPath, nameOf } from "../../store/paths.ts";
import { getRecord, putRecord } from "../../store/records.ts";
import type { Engine } from "../../workflows/engine.ts";
import { killRun } from "../../workflows/runs/close.ts";
import type { Upload } from "./uploads.ts";

const Entrant = v.object({ version: v.string() });

/**
 * Enters the run of `upload`, which must be submitted and not yet started, and kills each run for the same result whose
 * object has been replaced. That may be this one.
 */
export async function supersede(engine: Engine, { runId, object, result }: Upload): Promise<void> {
  const { store, home } = engine;
  const folder = joinPath(home, "uploads", createHash("sha256").update(`${object.path}\n${result}`).digest("hex"));
  await putRecord(store, joinPath(folder, runId), { version: object.version });

  const entrants = await store.list(folder);
  // Looked at after the listing, so that no run on the list is for a later upload than this sees.
  const current = await store.stat(object.path);
  for (const { path } of entrants) {
    if ((await getRecord(store, path, Entrant))?.version === current?.version) continue;
    await killRun(engine, nameOf(path), `${object.path} was replaced by a later upload.`);
    await store.remove(path);
  }
}
