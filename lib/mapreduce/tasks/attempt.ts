import type { FormatContext } from "../../formats/format.ts";
import { Configuration } from "../../hadoop/configuration.ts";
import type { Store } from "../../store/store.ts";
import { CounterSet } from "../counters.ts";
import type { Program, ProgramLoader, Task } from "../program.ts";
import { buffersOf } from "../settings.ts";
import { type Manifest, pathOf } from "../state.ts";
import type { Pulse } from "./heartbeat.ts";
import { type Part, TaskOutputs } from "./outputs.ts";
import type { Order } from "./run-task.ts";

/** What an attempt needs of the thread that it runs on. */
export interface Host {
  store: Store;
  loadProgram: ProgramLoader;
  pulse: Pulse;
  watchProcessGroup: Task["watchProcessGroup"];
  /** Waits briefly for the thread to have nothing left to do. Names each kind of work that remains. */
  findPendingWork(): Promise<string[]>;
}

/** What a kind of task adds to its manifest. */
export type Made = Partial<
  Pick<Manifest, "run" | "read" | "spec" | "survey" | "largestGroup" | "mapRest" | "reduceRest">
>;

const MAX_NOTES = 20;
const LOG_LENGTH = 64 << 10;

/** What every kind of task works with during one attempt. */
export class Attempt implements FormatContext {
  readonly store: Store;
  readonly conf: Configuration;
  readonly counters = new CounterSet();
  readonly notes = new Set<string>();
  readonly outputs: TaskOutputs;
  readonly memory: number;
  /** Set once it has been loaded. */
  program: Program | undefined;
  #printed = "";

  constructor(
    readonly host: Host,
    readonly order: Order,
  ) {
    this.store = host.store;
    this.conf = new Configuration(order.plan.spec.properties);
    this.outputs = new TaskOutputs(host.store, order.plan, this.beat);
    this.memory = buffersOf(order.fleet);
  }

  readonly beat = (): void => void this.host.pulse.beat();

  readonly warn = (message: string): void => {
    if (this.notes.size <= MAX_NOTES) this.notes.add(message);
  };

  readonly log = (text: string): void => {
    this.#printed = (this.#printed + text).slice(-LOG_LENGTH);
  };

  /** A log that cannot be stored does not fail its task. */
  async storeLog(): Promise<void> {
    if (this.#printed === "") return;
    const { task, work, attempt } = this.order;
    await this.store.put(pathOf.log(task, work.kind, attempt), Buffer.from(this.#printed)).catch(() => {});
  }

  async loadProgram(): Promise<Program> {
    this.program = await this.host.loadProgram({ store: this.store, spec: this.order.plan.spec, conf: this.conf });
    return this.program;
  }

  /** The program's view of the attempt. */
  taskFor(part: Part): Task {
    return {
      index: part.number,
      attempt: this.order.attempt,
      reducers: this.order.plan.reducers,
      scratch: this.order.task.job.scratch,
      memory: this.memory,
      counters: this.counters,
      pulse: this.host.pulse,
      warn: this.warn,
      log: this.log,
      watchProcessGroup: this.host.watchProcessGroup,
      openOutput: (name, conf = this.conf) => this.outputs.open(part, name, conf),
      drain: () => this.outputs.drain(),
      stageOutput: (name) => this.outputs.stage(name),
    };
  }
}
