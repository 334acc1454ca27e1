import { Refusal } from "../errors.ts";
import type { Configuration } from "../hadoop/configuration.ts";
import type { ProgramLoader } from "../mapreduce/program.ts";
import { JOB, loadTypeScriptProgram } from "./typescript/program.ts";

/** The kinds of program. A job is run by the first that takes it. */
const PROGRAMS: { takes(conf: Configuration): boolean | Promise<boolean>; load: ProgramLoader }[] = [
  { takes: (conf) => conf.get(JOB) !== undefined, load: loadTypeScriptProgram },
  {
    takes: async (conf) => (await import("./library/recipe.ts")).runsNatively(conf),
    load: async (job) => (await import("./library/program.ts")).loadLibraryProgram(job),
  },
];

export const loadProgram: ProgramLoader = async (job) => {
  for (const { takes, load } of PROGRAMS) if (await takes(job.conf)) return load(job);
  throw new Refusal(`The job names no program that windrow can run. Set ${JOB} to a job's file.`);
};
