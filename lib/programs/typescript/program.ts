// Jobs written with defineJob.
import { textOf } from "../../formats/datum-text.ts";
import type { Datum } from "../../formats/format.ts";
import { Configuration } from "../../hadoop/configuration.ts";
import type { JobView, Program } from "../../mapreduce/program.ts";
import { REDUCERS } from "../../mapreduce/settings.ts";
import type { LoadedJob } from "./calls.ts";
import { checkJob } from "./check-job.ts";
import { decodeKey } from "./keys.ts";
import { runMapper } from "./mapper.ts";
import { runReducer } from "./reducer.ts";
import { loadUserModule } from "./user-module.ts";

export const JOB = "windrow.job";

export async function loadTypeScriptProgram({ store, conf }: JobView): Promise<Program> {
  const { exports, explain } = await loadUserModule(store, conf.get(JOB) ?? "");
  return programOf({ job: checkJob(exports.default), conf, explain });
}

export function programOf(loaded: LoadedJob): Program {
  const { job, conf } = loaded;
  const declared = { ...job.properties, ...(job.reducers === undefined ? {} : { [REDUCERS]: String(job.reducers) }) };
  return {
    describe: async () => ({
      runtime: "node",
      api: "new",
      // What is given when the job is run wins over what its file declares.
      properties: new Configuration(declared, conf.properties).properties,
      sizing: "planner",
      totalOrder: job.order === "total",
      folds: job.combine !== undefined,
      divisible: true,
    }),
    map: (task) => runMapper(loaded, task),
    reduce: (task) => runReducer(loaded, task, !job.map),
    describeKey: (key) => (job.map ? textOf(decodeKey(key, 0, key.length) as Datum) : key.toString()),
  };
}
