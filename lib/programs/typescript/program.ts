// Jobs written with defineJob.

import { Refusal } from "../../errors.ts";
import { textOf } from "../../formats/datum-text.ts";
import type { Datum } from "../../formats/format.ts";
import { inputFormatOf } from "../../formats/input-formats.ts";
import { outputFormatOf } from "../../formats/output-formats.ts";
import { Configuration, type Properties } from "../../hadoop/configuration.ts";
import type { JobView, Program } from "../../mapreduce/program.ts";
import { REDUCERS } from "../../mapreduce/settings.ts";
import type { LoadedJob } from "./calls.ts";
import { type AnyJob, checkJob } from "./check-job.ts";
import type { Key } from "./define-job.ts";
import { formatProperties, namedOutputsOf } from "./formats.ts";
import { decodeKey } from "./keys.ts";
import { runMapper } from "./mapper.ts";
import { runReducer } from "./reducer.ts";
import { loadUserModule } from "./user-module.ts";

export const JOB = "windrow.job";

export async function loadTypeScriptProgram({ store, conf, spec }: JobView): Promise<Program> {
  const { exports, explain } = await loadUserModule(store, conf.get(JOB) ?? "");
  const loaded = { job: checkJob(exports.default), conf, explain };
  if (spec.files.length === 0) return programOf(loaded);
  const { withSideFiles } = await import("./side-files.ts");
  return withSideFiles(store, spec.files, (sideFiles) => programOf({ ...loaded, sideFiles }));
}

export function programOf({ job: written, conf, ...rest }: LoadedJob): Program {
  // What is given when the job is run wins over what its file declares.
  const settled = (job: AnyJob) => new Configuration(declaredBy(job), conf.properties);
  const job = written.map ? written : withDefaultMap(written, inputFormatOf(settled(written), "new").name);
  const loaded = { job, conf, ...rest };
  return {
    async describe() {
      for (const [, settings] of namedOutputsOf(job)) await outputFormatOf(settings, "new").check(settings);
      return {
        runtime: "node",
        api: "new",
        properties: settled(job).properties,
        sizing: "planner",
        totalOrder: job.order === "total",
        folds: job.combine !== undefined,
        divisible: true,
      };
    },
    map: (task) => runMapper(loaded, task),
    reduce: (task) => runReducer(loaded, task, !job.map),
    describeKey: (key) => (job.map ? textOf(decodeKey(key, 0, key.length) as Datum) : key.toString()),
  };
}

function declaredBy(job: AnyJob): Properties {
  const reducers = job.reducers === undefined ? undefined : { [REDUCERS]: String(job.reducers) };
  return { ...formatProperties(job), ...job.properties, ...reducers };
}

/** Lines need no `map`. Pairs go on as pairs, and rows, which have no key to sort by, straight to the output. */
function withDefaultMap(job: AnyJob, format: string): AnyJob {
  if (["text", "nline", "combinetext"].includes(format)) return job;
  if (["keyvalue", "sequencefile", "sequencefile-text", "avro-text"].includes(format)) {
    return { ...job, map: ({ key, value }: { key: Key; value: unknown }, emit) => emit(key, value) };
  }
  if (job.reduce || job.combine || job.order || job.reducers) {
    throw new Refusal(`The records of ${format} have no key to sort by. Give the job a map that emits one.`);
  }
  return { ...job, reducers: 0, map: (row, emit) => emit(row as Key) };
}
