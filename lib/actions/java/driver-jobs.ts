// The jobs that a driver submits, each a run of its own. The other side is java/src/windrow/client.
import { setTimeout as sleep } from "node:timers/promises";
import * as v from "valibot";
import type { Root } from "../../hadoop/root.ts";
import { type Calls, call } from "../../jvm/rpc.ts";
import { CounterSet } from "../../mapreduce/counters.ts";
import type { Counters, StageKind } from "../../mapreduce/job.ts";
import type { InputFiles } from "../../programs/java/input-files.ts";
import { jobOf, Submission } from "../../programs/java/submission.ts";
import type { ChildRun, ChildRuns } from "../action.ts";

export type JobRunner = Pick<ChildRuns, "startAction" | "watch" | "kill">;

export interface DriverJob {
  /** The id of its run. */
  id: string;
  name: string;
  /** How it last stood. */
  run?: ChildRun;
}

interface FollowedJob extends DriverJob {
  ended: Promise<void>;
  isKilled: boolean;
}

const WATCH_MILLISECONDS = 500;
/** A report waits this long for the job's end, so the driver can ask again at once and yet hear of it promptly. */
const REPORT_MILLISECONDS = 100;

const hasEnded = (run?: ChildRun) => ["SUCCEEDED", "KILLED", "FAILED"].includes(run?.status ?? "");

export class DriverJobs {
  /** By Hadoop's id. */
  readonly #jobs = new Map<string, FollowedJob>();

  /** Every job gets the jars of `classpath`, which are store paths. */
  constructor(
    private readonly runner: JobRunner,
    private readonly root: Root,
    private readonly classpath: string[],
    private readonly inputs: InputFiles,
  ) {}

  readonly calls: Calls = {
    submit: call({ submission: Submission }, ({ submission }) => this.#submit(submission)),
    report: call({ id: v.string() }, ({ id }) => this.#report(this.#jobs.get(id))),
    kill: call({ id: v.string() }, ({ id }) => this.#kill(this.#jobs.get(id))),
  };

  /** In the order of their submission. */
  get all(): DriverJob[] {
    return [...this.#jobs.values()];
  }

  get counters(): Counters {
    return this.all.reduce((total, { run }) => total.addAll(run?.counters ?? {}), new CounterSet()).toJSON();
  }

  async awaitAll(): Promise<void> {
    await Promise.all([...this.#jobs.values()].map(({ ended }) => ended));
  }

  async killAll(): Promise<void> {
    await Promise.all([...this.#jobs.values()].map((job) => this.#kill(job)));
  }

  async #submit(submission: Submission): Promise<void> {
    const name = submission.properties["mapreduce.job.name"] || submission.id;
    const parts = jobOf(await this.inputs.pin(submission), this.root, this.classpath);
    const id = await this.runner.startAction(submission.id, { name, ...parts });
    const job: FollowedJob = { id, name, isKilled: false, ended: Promise.resolve() };
    job.ended = this.#follow(job);
    // Whoever asks about the job hears of a fault.
    job.ended.catch(() => {});
    this.#jobs.set(submission.id, job);
  }

  async #follow(job: DriverJob): Promise<void> {
    while (!hasEnded(job.run)) job.run = await this.runner.watch(job.id, WATCH_MILLISECONDS);
  }

  async #report(job: FollowedJob | undefined) {
    if (!job) throw new Error("There is no such job.");
    await Promise.race([job.ended, sleep(REPORT_MILLISECONDS, undefined, { ref: false })]);
    const { run, isKilled } = job;
    const isWhole = run?.status === "SUCCEEDED";
    const ending = isWhole ? "SUCCEEDED" : isKilled ? "KILLED" : "FAILED";
    return {
      state: hasEnded(run) ? ending : "RUNNING",
      maps: isWhole ? 1 : shareDone(run, "map"),
      reduces: isWhole ? 1 : shareDone(run, "reduce"),
      message: run?.message,
      counters: run?.counters ?? {},
    };
  }

  async #kill(job: FollowedJob | undefined): Promise<void> {
    if (!job || hasEnded(job.run)) return;
    job.isKilled = true;
    await this.runner.kill(job.id);
    await job.ended;
  }
}

function shareDone(run: ChildRun | undefined, kind: StageKind): number {
  const stage = run?.progress?.stages.find((each) => each.kind === kind);
  return stage ? stage.done / Math.max(1, stage.count) : 0;
}
