// Shows a run as it goes, on standard error: a bar on a terminal, plain lines elsewhere.
import type { JobProgress } from "../mapreduce/job.ts";
import { jobProgress } from "../mapreduce/progress.ts";
import type { Engine } from "../workflows/engine.ts";
import { isAction, type NodeRecord, type RunRecord } from "../workflows/runs/records.ts";
import { RunFolder } from "../workflows/runs/run-folder.ts";
import { describeAction } from "./summary.ts";

const BAR_WIDTH = 24;
const SECONDS_BETWEEN_LINES = 2;

/** Counting a job's finished tasks lists them, so a large job is looked at for no more than this share of the time. */
const MAX_SHARE_OF_TIME = 0.05;

interface Activity {
  name: string;
  stages: JobProgress["stages"];
}

export class Progress {
  readonly #isTerminal = process.stderr.isTTY && process.env.TERM !== "dumb";
  readonly #said = new Set<string>();
  #nextUpdate = 0;
  #nextLine = 0;

  constructor(
    private readonly engine: Engine,
    private readonly id: string,
  ) {}

  async update({ name, status }: RunRecord): Promise<void> {
    const began = Date.now();
    if (began < this.#nextUpdate) return;
    this.#say(`${name}: ${status} as ${this.id}`);
    const actions = await this.#reportActions();
    const activities = await this.#activitiesOf(this.id, actions, "");
    this.#nextUpdate = began + (Date.now() - began) / MAX_SHARE_OF_TIME;

    if (this.#isTerminal) this.#draw(activities.map(withBar).join("   "));
    else if (began >= this.#nextLine) {
      for (const activity of activities) this.#say(`${activity.name}: ${describeStages(activity)}`);
      this.#nextLine = began + SECONDS_BETWEEN_LINES * 1000;
    }
  }

  /** Reports the actions that have ended since the last update. */
  async finish(): Promise<void> {
    await this.#reportActions();
  }

  clear(): void {
    this.#draw("");
  }

  async #reportActions(): Promise<NodeRecord[]> {
    const actions = await this.#actionsOf(this.id);
    const resting = actions.filter(({ status }) => status !== "RUNNING");
    for (const action of resting.sort((a, b) => (a.ended ?? 0) - (b.ended ?? 0))) this.#say(describeAction(action));
    return actions;
  }

  async #actionsOf(id: string): Promise<NodeRecord[]> {
    return (await new RunFolder(this.engine, id).nodes()).filter(isAction);
  }

  /** An action that has started other runs is shown by what those are doing. */
  async #activitiesOf(id: string, actions: NodeRecord[], prefix: string): Promise<Activity[]> {
    const activities: Activity[] = [];
    for (const action of actions.filter(({ status }) => status === "RUNNING")) {
      const name = prefix + action.name;
      const inner: Activity[] = [];
      for (const child of await new RunFolder(this.engine, id).children(action.job)) {
        inner.push(...(await this.#activitiesOf(child, await this.#actionsOf(child), `${name}/`)));
      }
      if (inner.length > 0) activities.push(...inner);
      else activities.push({ name, stages: (await jobProgress(this.engine.store, action.job))?.stages ?? [] });
    }
    return activities;
  }

  #say(text: string): void {
    if (this.#said.has(text)) return;
    this.#said.add(text);
    this.clear();
    console.error(text);
  }

  #draw(line: string): void {
    if (this.#isTerminal) process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
  }
}

function describeStages({ stages }: Activity): string {
  return stages.map(({ kind, done, count }) => `${kind} ${done}/${count}`).join(", ") || "running";
}

/** The bar is that of the stage under way: what follows it is not known yet. */
function withBar(activity: Activity): string {
  const stage = activity.stages.at(-1);
  if (!stage) return `${activity.name}: running`;
  const filled = Math.round((stage.done / Math.max(1, stage.count)) * BAR_WIDTH);
  return `${activity.name} ${"█".repeat(filled).padEnd(BAR_WIDTH, "░")} ${describeStages(activity)}`;
}
