// A job's first step: check it, claim its output, and cut its input into tasks.
import { messageOf, ProgramError, Refusal, UserError } from "../errors.ts";
import { outputFormatOf } from "../formats/output-formats.ts";
import { Configuration } from "../hadoop/configuration.ts";
import { resolvePath } from "../hadoop/root.ts";
import { isWithin, joinPath } from "../store/paths.ts";
import { createRecord, getRecord, requireRecord } from "../store/records.ts";
import type { Store } from "../store/store.ts";
import { claimOutput, claimsOn, SUCCESS } from "./claim.ts";
import { endedJob, noteOutput } from "./commit.ts";
import type { JobContext } from "./context.ts";
import { bytesOf, findFiles, planMaps, planSamples } from "./inputs.ts";
import type { JobRef, JobSpec, Next, Usage } from "./job.ts";
import type { JobShape } from "./program.ts";
import { bandWidthOf, checkSettings, MAPS, OUTPUT, REDUCERS, reducersOf } from "./settings.ts";
import { chooseLayout, estimate } from "./sizing.ts";
import { type Draft, mapStage, openStage, tasksOf } from "./stages.ts";
import { type NumberedInput, Plan, pathOf, Stage } from "./state.ts";
import { addTotals } from "./totals.ts";

/** A job that has been checked as far as it can be without looking at its input. */
interface Described {
  spec: JobSpec;
  shape: JobShape;
  conf: Configuration;
  output: string | undefined;
  surveysItself: boolean;
  notes: string[];
}

export interface Preview {
  /** Empty for a program that cuts its input itself, once it runs. */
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

/** Throws a Refusal if the job cannot start. Whatever it throws, follow it with `abortJob`, or call it again. */
export function planJob(context: JobContext, job: JobRef, spec: JobSpec): Promise<Next> {
  return refusing(async () => {
    const { store } = context;
    const known = await nextIfPlanned(store, job);
    if (known) return known;

    const described = await describe(context, spec);
    const { output, notes } = described;
    if (output !== undefined && spec.replaceOutput) await takeOutput(context, job, spec, output);
    else if (output !== undefined) await refuseIfWritten(store, output);
    const { plan: proposed, first } = await layOut(context, described);
    if (output !== undefined && !spec.replaceOutput) await takeOutput(context, job, spec, output);

    const plan = await createRecord(store, pathOf.plan(job), Plan, proposed);
    const stage = await openStage(store, job, 0, first, { before: addTotals([{ notes }]), shuffled: 0 });
    const result = await endedJob(store, job);
    return result ? { do: "finish", result } : tasksOf(plan, 0, stage);
  });
}

/** What `planJob` would decide. Changes nothing. */
export function previewJob(context: JobContext, spec: JobSpec): Promise<Preview> {
  return refusing(async () => {
    const described = await describe(context, spec);
    if (described.output !== undefined && !spec.replaceOutput) await refuseIfWritten(context.store, described.output);
    const { plan, maps, workload } = await layOut(context, described);
    const { reducers, bandWidth } = plan;
    const mapTasks = mapStage(plan, maps).count;
    const { usage, seconds } = estimate(workload, { maps: mapTasks, reducers, bandWidth }, context.fleet);
    const { notes } = described;
    return { maps, bytes: workload.bytes, mapTasks, reducers, hasMergeStage: bandWidth > 1, usage, seconds, notes };
  });
}

/** Nothing has run yet, so whatever is the user's to mend is a refusal. */
async function refusing<Result>(step: () => Promise<Result>): Promise<Result> {
  try {
    return await step();
  } catch (error) {
    const isUsers = error instanceof UserError || error instanceof ProgramError;
    throw isUsers && !(error instanceof Refusal) ? new Refusal(messageOf(error), { cause: error }) : error;
  }
}

async function nextIfPlanned(store: Store, job: JobRef): Promise<Next | undefined> {
  const [result, stage] = await Promise.all([endedJob(store, job), getRecord(store, pathOf.stage(job, 0), Stage)]);
  if (result) return { do: "finish", result };
  return stage && tasksOf(await requireRecord(store, pathOf.plan(job), Plan), 0, stage);
}

async function describe({ store, loadProgram }: JobContext, spec: JobSpec): Promise<Described> {
  const given = new Configuration(spec.properties);
  const program = await loadProgram({ store, spec, conf: given });
  const shape = await program.describe();
  const conf = given.with(shape.properties);
  const surveysItself = program.survey !== undefined;
  const path = conf.get(OUTPUT)?.trim();
  const format = surveysItself ? undefined : outputFormatOf(conf, shape.api);
  // Asking for the extension is what checks the format's settings.
  format?.extension(conf);
  const needsOutput = format ? format.files !== "never" : !!path;
  if (needsOutput && !path) throw new Refusal(`The job has no output. Give --output, or set ${OUTPUT}.`);
  const output = needsOutput && path ? resolvePath(spec.root, path) : undefined;
  if (output === spec.root.folder) throw new Refusal(`The output cannot be the root, ${output}. Name a folder in it.`);
  return { spec, shape, conf, output, surveysItself, notes: checkSettings(conf) };
}

async function layOut({ store, fleet }: JobContext, { spec, shape, conf, output, surveysItself, notes }: Described) {
  const formats = { store, conf, warn: (note: string) => void notes.push(note) };
  const files = surveysItself ? [] : await findFiles(spec.root, formats);
  const maps = surveysItself ? [] : await planMaps(files, shape, fleet, formats);
  const workload = { bytes: bytesOf(maps.flatMap(({ splits }) => splits)), folds: shape.folds };
  const given = reducersOf(conf) ?? (shape.sizing === "hadoop" ? 1 : undefined);
  const { reducers, bandWidth } = chooseLayout(workload, fleet, maps.length, given);
  const decided = { [REDUCERS]: String(reducers), ...(surveysItself ? {} : { [MAPS]: String(maps.length) }) };
  const plan: Plan = {
    spec: { ...spec, properties: conf.with(decided).properties },
    shape,
    output,
    reducers,
    bandWidth: bandWidthOf(conf) ?? bandWidth,
  };

  const needsSample = shape.totalOrder && reducers > 1;
  const samples = needsSample ? await planSamples(files, shape, reducers, formats) : [];
  const survey: Draft = {
    kind: "survey",
    count: 1,
    items: 1,
    workOf: () => ({ kind: "survey", inputs: maps, samples }),
  };
  return { plan, maps, workload, first: surveysItself || needsSample ? survey : mapStage(plan, maps) };
}

/** An output with a claim on it is left for `takeOutput` to judge: it may be only what a dead job left. */
async function refuseIfWritten(store: Store, output: string): Promise<void> {
  const [entry, claims] = await Promise.all([store.stat(output), claimsOn(store, output)]);
  if (entry && claims.length === 0) throw exists(output);
}

async function takeOutput(context: JobContext, job: JobRef, spec: JobSpec, output: string): Promise<void> {
  const { store } = context;
  if (isWithin(output, job.records)) throw new Refusal(`The output ${output} would hold windrow's own records.`);
  await noteOutput(store, job, output);
  await claimOutput(context, output, job, spec);
  // A repeat of this step may come so late that the output is this job's own.
  if ((await nextIfPlanned(store, job)) || !(await store.stat(output))) return;
  if (!spec.replaceOutput) throw exists(output);
  await store.remove(joinPath(output, SUCCESS));
  await store.remove(output);
}

const exists = (output: string) =>
  new Refusal(`Output directory ${output} already exists. Delete it, or choose another output.`);
