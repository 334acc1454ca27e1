// What the mapper and the reducer share in calling the user's functions.
import { codeOf, ProgramError, UserError } from "../../errors.ts";
import { textOf } from "../../formats/datum-text.ts";
import type { Datum, RecordWriter } from "../../formats/format.ts";
import { hasEscapes } from "../../formats/text/utf8.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import { formerNames } from "../../hadoop/property-names.ts";
import type { Task } from "../../mapreduce/program.ts";
import type { AnyJob } from "./check-job.ts";
import type { Context } from "./define-job.ts";
import { Encoder } from "./encoder.ts";
import { namedOutputsOf } from "./formats.ts";
import type { UserModule } from "./user-module.ts";
import { checkValue } from "./values.ts";

export interface LoadedJob {
  job: AnyJob;
  conf: Configuration;
  explain: UserModule["explain"];
  /** The local path of each of the job's files, by the name that the workflow gives it. */
  sideFiles?: Map<string, string>;
}

export async function contextFor(
  { job, conf, sideFiles }: LoadedJob,
  task: Task,
  guard: EmitGuard,
): Promise<Context<string>> {
  const writers = new Map<string, RecordWriter>();
  for (const [name, settings] of namedOutputsOf(job)) writers.set(name, await task.openOutput(name, settings));
  let properties: Record<string, string> | undefined;
  return {
    get properties() {
      properties ??= Object.fromEntries(
        Object.keys(conf.properties).flatMap((name) =>
          [name, ...formerNames(name)].map((each) => [each, conf.get(name)!]),
        ),
      );
      return properties;
    },
    count(group, name, amount = 1) {
      if (!Number.isFinite(amount)) throw new TypeError(`The counter "${name}" cannot be raised by ${amount}.`);
      task.pulse.beat();
      task.counters.add(String(group), String(name), amount);
    },
    sideFile(name) {
      const path = sideFiles?.get(name);
      if (path === undefined)
        throw new UserError(`The job asks for "${name}", but its action has no such <file> or <archive>.`);
      return path;
    },
    emitTo(output, key, value) {
      guard.checkOpen();
      task.pulse.beat();
      try {
        const writer = writers.get(output);
        if (!writer) throw new UserError(`The job writes to "${output}", which is not one of its outputs.`);
        writeRecord(writer, key, value);
      } catch (error) {
        guard.fail(error);
      }
    },
  };
}

export const isPromise = (result: unknown): result is Promise<void> =>
  result !== undefined && typeof (result as Promise<void> | null)?.then === "function";

/** What `emit` remembers. An error inside it fails the task even if the user's code catches it: a record was lost. */
export class EmitGuard {
  #failure: { error: unknown } | undefined;
  #isOpen = true;

  checkOpen(): void {
    if (!this.#isOpen)
      throw new Error("emit was called after the function had returned. Make it async, and await the work.");
  }

  fail(error: unknown): never {
    this.#failure ??= { error };
    throw error;
  }

  rethrow(): void {
    if (this.#failure) throw this.#failure.error;
  }

  close(): void {
    this.#isOpen = false;
  }
}

/** Words an error that came out of the user's function. windrow's own, such as a full disk, pass as they are. */
export function blame({ explain }: LoadedJob, where: string, error: unknown): unknown {
  if (error instanceof UserError || codeOf(error) === "ENOSPC") return error;
  return new ProgramError(`${where}:\n${explain(error)}`);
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
