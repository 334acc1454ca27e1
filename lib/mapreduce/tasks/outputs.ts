import { UserError } from "../../errors.ts";
import type { Datum, RecordWriter } from "../../formats/format.ts";
import { outputFormatOf } from "../../formats/output-formats.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import { joinPath } from "../../store/paths.ts";
import type { PendingFile, Sink, Store } from "../../store/store.ts";
import { pendingFolderOf, SUCCESS } from "../commit/claim.ts";
import type { Plan } from "../state.ts";
import { Outlet } from "./outlet.ts";

/** Which map or reduce a file belongs to. */
export interface Part {
  side: "m" | "r";
  number: number;
  /** Above 0 where it carries on a file that another piece of the task began. */
  continuation: number;
}

interface OpenFile {
  writer: CountingWriter;
  outlet: Outlet<PendingFile>;
  isWanted(): boolean;
}

/** The files that one attempt stages. */
export class TaskOutputs {
  readonly pending: PendingFile[] = [];
  /** How many went to part files. Like Hadoop's, it leaves out named outputs. */
  records = 0;
  #open: (OpenFile & { isPart: boolean })[] = [];
  readonly #sinks = new Set<Sink<PendingFile>>();

  constructor(
    private readonly store: Store,
    private readonly plan: Plan,
    private readonly beat: () => void,
  ) {}

  async open(part: Part, name: string | undefined, conf: Configuration): Promise<RecordWriter> {
    const format = outputFormatOf(conf, this.plan.shape.api);
    const file = fileName(part, name, this.plan.shape.api) + format.extension(conf);
    const outlet = new Outlet(() => this.#stage(file), this.beat);
    const writer = new CountingWriter(await format.open(outlet.push, conf));
    const isWanted = () => format.files === "always" || (format.files === "if-written" && writer.count > 0);
    this.#open.push({ writer, outlet, isWanted, isPart: name === undefined });
    return writer;
  }

  async openFile(name: string): Promise<Sink> {
    const sink = await this.#stage(name);
    this.#sinks.add(sink);
    return {
      write: (chunk) => sink.write(chunk).then(this.beat),
      close: async () => {
        this.pending.push(await sink.close());
        this.#sinks.delete(sink);
      },
      abort: () => {
        this.#sinks.delete(sink);
        return sink.abort();
      },
    };
  }

  async drain(): Promise<void> {
    for (const { outlet, isWanted } of this.#open) if (isWanted()) await outlet.drain();
  }

  /** Finishes the files that are open. */
  async close(): Promise<void> {
    if (this.#sinks.size > 0) throw new Error("The program left an output file open.");
    for (const { writer, outlet, isWanted, isPart } of this.#open) {
      writer.finish();
      if (isPart) this.records += writer.count;
      if (isWanted()) this.pending.push(await outlet.close());
      else await outlet.abort();
    }
    this.#open = [];
  }

  async abort(): Promise<void> {
    const unfinished = [...this.#open.map(({ outlet }) => outlet), ...this.#sinks];
    await Promise.allSettled([
      ...unfinished.map((file) => file.abort()),
      ...this.pending.map((file) => this.store.discard(file)),
    ]);
  }

  #stage(name: string): Promise<Sink<PendingFile>> {
    const { output } = this.plan;
    if (output === undefined) throw new UserError(`The job has no output folder to write ${name} in.`);
    if (name === SUCCESS || name.split("/").some((step) => ["", ".", ".."].includes(step))) {
      throw new UserError(`An output file cannot be named "${name}".`);
    }
    return this.store.writePending(joinPath(output, name), pendingFolderOf(output));
  }
}

/** A continuation follows an underscore, so that it sorts after the file that it carries on, whatever the extension. */
function fileName({ side, number, continuation }: Part, name: string | undefined, api: Plan["shape"]["api"]): string {
  const digits = (value: number) => String(value).padStart(5, "0");
  const stem = name === undefined && api === "old" ? "part" : `${name ?? "part"}-${side}`;
  return `${stem}-${digits(number)}${continuation > 0 ? `_${digits(continuation)}` : ""}`;
}

class CountingWriter implements RecordWriter {
  count = 0;

  constructor(private readonly writer: RecordWriter) {}

  write(key: Datum, value: Datum): void {
    this.count++;
    this.writer.write(key, value);
  }

  writeText(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    this.count++;
    this.writer.writeText(bytes, keyStart, keyEnd, valueStart, valueEnd);
  }

  finish(): void {
    this.writer.finish();
  }
}
