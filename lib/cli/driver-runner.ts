// How the jobs of a driver at the user's terminal are run, costed, or in a dry run only planned.
import type { LiteralAction } from "../actions/action.ts";
import type { JobRunner } from "../actions/java/driver-jobs.ts";
import { Refusal } from "../errors.ts";
import type { Root } from "../hadoop/root.ts";
import type { Usage } from "../mapreduce/job.ts";
import { actionSubmission, type Submission } from "../workflows/application/submission.ts";
import type { Engine } from "../workflows/engine.ts";
import { killRun } from "../workflows/runs/close.ts";
import { watchRun } from "../workflows/runs/control.ts";
import { startRun, submitRun } from "../workflows/runs/submit.ts";
import { asChild } from "../workflows/steps/children.ts";
import type { CommandOptions } from "./command-options.ts";
import { reportDryRun } from "./dry-run.ts";

export class DriverRunner implements JobRunner {
  readonly #halt = new AbortController();
  /** Aborts when the driver is to go no further: a dry run has planned its job, or with a Refusal as the reason. */
  readonly halted = this.#halt.signal;
  /** What the jobs so far are modelled to use. */
  readonly #modelled: Usage[] = [];

  constructor(
    private readonly engine: Engine,
    private readonly root: Root,
    private readonly options: CommandOptions,
  ) {}

  async startAction(_key: string, action: LiteralAction): Promise<string> {
    const { engine, options } = this;
    const submission = actionSubmission(action, this.root);
    if (options.dryRun || options.maxCost !== undefined) await this.#estimate(submission);
    // The driver is being stopped, and an error would only have it print a stack trace first.
    if (this.halted.aborted) return new Promise(() => {});
    const id = await submitRun(engine, { ...submission, workers: options.workers });
    await startRun(engine, id);
    return id;
  }

  async watch(id: string, milliseconds: number) {
    return asChild(this.engine, await watchRun(this.engine, id, milliseconds));
  }

  kill(id: string): Promise<void> {
    return killRun(this.engine, id);
  }

  async #estimate(submission: Submission): Promise<void> {
    try {
      this.#modelled.push(await reportDryRun(this.engine, submission, this.options, this.#modelled));
      if (this.options.dryRun) this.#halt.abort();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.#halt.abort(error);
    }
  }
}
