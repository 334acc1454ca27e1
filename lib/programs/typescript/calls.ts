// What the mapper and the reducer share in calling the user's functions.
import { codeOf, ProgramError, UserError } from "../../errors.ts";
import { textOf } from "../../formats/datum-text.ts";
import type { Datum, RecordWriter } from "../../formats/format.ts";
import { hasEscapes } from "../../formats/text/utf8.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import { formerNames } from "../../hadoop/property-names.ts";
import type { Task } from "../../mapreduce/program.ts";
import type { AnyJob, Emit } from "./check-job.ts";
import type { Context } from "./define-job.ts";
import { Encoder } from "./encoder.ts";
import { namedOutputsOf } from "./formats.ts";
import type { Param } from "./params.ts";
import type { UserModule } from "./user-module.ts";
import { checkValue } from "./values.ts";

export interface LoadedJob {
  job: AnyJob;
  conf: Configuration;
  explain: UserModule["explain"];
  /** Gives the local path of each of the job's files, by its name. */
  sideFiles?(task: Task): Promise<Map<string, string>>;
}

const CURE = "Make the function async, and await all that it starts. forEach does not wait: use for … of.";

export const isPromise = (result: unknown): result is Promise<void> =>
  result !== undefined && typeof (result as Promise<void> | null)?.then === "function";

/**
 * The calls of a job's functions in one attempt. Each lies between `enter` and `leave`, and may emit only then. An error
 * inside `emit` fails the task even if the user's code catches it: a record was lost.
 */
export class Calls {
  readonly context: Context<string>;
  /** Good for the current call. */
  emit: Emit = () => {};
  #send: Emit = () => {};
  #task: Task | undefined;
  #sideFiles = new Map<string, string>();
  readonly #writers = new Map<string, RecordWriter>();
  #failure: { error: unknown } | undefined;
  #isInCall = false;

  constructor(
    readonly loaded: LoadedJob,
    params: Record<string, Param>,
    side: Context["side"],
  ) {
    this.context = this.#newContext(params, side);
  }

  /** Sends what is emitted to `send`. The first time, it runs the job's `setup`. */
  async open(task: Task, send: Emit): Promise<void> {
    const { job, sideFiles } = this.loaded;
    const isFirst = !this.#task;
    this.#task = task;
    this.#send = send;
    this.#renewEmit();
    for (const [name, settings] of namedOutputsOf(job)) this.#writers.set(name, await task.openOutput(name, settings));
    if (!isFirst) return;
    if (sideFiles) this.#sideFiles = await sideFiles(task);
    if (job.setup) Object.assign(this.context, { state: await this.#call("setup", () => job.setup!(this.context)) });
  }

  async cleanup(): Promise<void> {
    const { job } = this.loaded;
    if (job.cleanup) await this.#call("cleanup", () => job.cleanup!(this.emit, this.context));
  }

  enter(): void {
    this.#isInCall = true;
  }

  leave(): void {
    this.#isInCall = false;
    if (this.#failure) throw this.#failure.error;
  }

  /** After a call that returned a promise. What it left running could emit during the next, so that gets a new `emit`. */
  leaveAsync(): void {
    this.#renewEmit();
    this.leave();
  }

  /** Throws if the job's code has emitted too late, or has left `pending` work. */
  checkEnded(pending: string[]): void {
    this.leave();
    if (pending.length === 0) return;
    throw new ProgramError(
      `The task ended while the job still had work pending (${pending.join(", ")}), which would be lost. ${CURE} ` +
        "Clear timers and close connections in cleanup.",
    );
  }

  /** Words an error that came out of the user's function. windrow's own, such as a full disk, pass as they are. */
  blame(where: string, error: unknown): unknown {
    if (error instanceof UserError || codeOf(error) === "ENOSPC") return error;
    return new ProgramError(`${where}:\n${this.loaded.explain(error)}`);
  }

  async #call(name: string, call: () => unknown): Promise<unknown> {
    try {
      this.enter();
      const returned = call();
      const result = isPromise(returned) ? await returned : returned;
      this.leaveAsync();
      return result;
    } catch (error) {
      throw this.blame(`${name} threw`, error);
    }
  }

  #renewEmit(): void {
    const send = this.#send;
    const emit: Emit = (key, value) => {
      if (!this.#isInCall || this.emit !== emit) return this.#noteLate("emit");
      try {
        send(key, value);
      } catch (error) {
        this.#fail(error);
      }
    };
    this.emit = emit;
  }

  #fail(error: unknown): never {
    this.#failure ??= { error };
    throw error;
  }

  /** Nothing is thrown at the caller, which nobody awaits. */
  #noteLate(name: string): void {
    if (this.#failure) return;
    const error = new Error(`${name} was called after the function had returned. ${CURE}`);
    this.#failure = { error: new UserError(this.loaded.explain(error).replace(/^Error: /, "")) };
  }

  #newContext(params: Record<string, Param>, side: Context["side"]): Context<string> {
    const { conf } = this.loaded;
    let properties: Record<string, string> | undefined;
    return {
      params,
      side,
      state: undefined,
      get properties() {
        properties ??= Object.fromEntries(
          Object.keys(conf.properties).flatMap((name) =>
            [name, ...formerNames(name)].map((each) => [each, conf.get(name)!]),
          ),
        );
        return properties;
      },
      count: (group, name, amount = 1) => {
        if (!this.#isInCall) return this.#noteLate("context.count");
        if (!Number.isFinite(amount)) throw new TypeError(`The counter "${name}" cannot be raised by ${amount}.`);
        this.#task!.heartbeat.beat();
        this.#task!.counters.add(String(group), String(name), amount);
      },
      sideFile: (name) => {
        const path = this.#sideFiles.get(name);
        if (path !== undefined) return path;
        throw new UserError(
          `The job asks for "${name}", but its action has no such <file> or <archive>, and it is not among the job's files.`,
        );
      },
      emitTo: (output: string, key: unknown, value?: unknown) => {
        if (!this.#isInCall) return this.#noteLate("context.emitTo");
        this.#task!.heartbeat.beat();
        try {
          const writer = this.#writers.get(output);
          if (!writer) throw new UserError(`The job writes to "${output}", which is not one of its outputs.`);
          writeRecord(writer, key, value);
        } catch (error) {
          this.#fail(error);
        }
      },
    };
  }
}

const line = new Encoder();

/** Writes a record of the job's output. */
export function writeRecord(writer: RecordWriter, key: unknown, value: unknown): void {
  if (key === undefined) throw new TypeError("emit needs a key, but was given undefined.");
  if ((typeof key === "string" && hasEscapes(key)) || (typeof value === "string" && hasEscapes(value))) {
    line.end = 0;
    line.text(textOf((key ?? value) as Datum));
    const keyEnd = line.end;
    const hasBoth = key !== null && value !== undefined && value !== null;
    if (hasBoth) line.text(textOf(value as Datum));
    writer.writeText(line.bytes, 0, keyEnd, hasBoth ? keyEnd : -1, line.end);
    return;
  }
  checkValue(key);
  checkValue(value);
  writer.write(key as Datum, (value ?? null) as Datum);
}
