import type { JobContext } from "../context.ts";
import type { JobSpec, Usage } from "../job.ts";
import type { NumberedInput } from "../state.ts";
import { refuseIfWritten, refusing } from "./begin.ts";
import { checkJobSpec, makePlan } from "./plan.ts";

export interface JobDryRun {
  /** Empty for a program whose setup cuts the input. */
  maps: NumberedInput[];
  bytes: number;
  mapTasks: number;
  reducers: number;
  hasMergeStage: boolean;
  /** Modelled for Lambda, whatever the fleet. */
  usage: Usage;
  seconds: number;
  notes: string[];
}

/** What `planJob` would decide. Changes nothing. */
export function dryRunJob(context: JobContext, spec: JobSpec): Promise<JobDryRun> {
  return refusing(async () => {
    const described = await checkJobSpec(context, spec);
    const { output, shape, notes } = described;
    if (output !== undefined && !spec.replaceOutput && !shape.ownPlan) await refuseIfWritten(context.store, output);
    if (shape.needsSetup) notes.push("This job cuts its own input once it runs, so its size is not known yet.");
    const { plan, maps, bytes, mapTasks, modelled } = await makePlan(context, described);
    const { usage, seconds } = modelled;
    return { maps, bytes, mapTasks, reducers: plan.reducers, hasMergeStage: plan.bandWidth > 1, usage, seconds, notes };
  });
}
