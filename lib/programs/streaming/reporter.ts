// What a program says on its standard error: counters, its status, and whatever else might explain a failure.
import type { Configuration } from "../../hadoop/configuration.ts";
import type { Task } from "../../mapreduce/program.ts";
import { LineCutter } from "./lines.ts";

const TAIL_LINES = 20;
const MAX_LINE_BYTES = 2000;

export class Reporter {
  status: string | undefined;
  /** The last lines that were not reports. */
  tail: string[] = [];
  readonly #prefix: string;
  #hasWarned = false;

  constructor(
    conf: Configuration,
    private readonly task: Task,
  ) {
    this.#prefix = conf.get("stream.stderr.reporter.prefix") ?? "reporter:";
  }

  /** Whatever is not taken as a report goes to the task's log. */
  async listen(stderr: AsyncIterable<Buffer>, takesReports: boolean): Promise<void> {
    const remarks: string[] = [];
    const lines = new LineCutter((bytes, start, end) => {
      const line = bytes.toString("utf8", start, Math.min(end, start + MAX_LINE_BYTES));
      if (takesReports && line.startsWith(this.#prefix)) this.#report(line);
      else remarks.push(line);
    });
    for await (const chunk of stderr) {
      this.task.heartbeat.beat();
      lines.write(chunk);
      if (lines.waiting > MAX_LINE_BYTES) lines.end();
      this.#keep(remarks.splice(0));
    }
    lines.end();
    this.#keep(remarks);
  }

  #keep(remarks: string[]): void {
    if (remarks.length === 0) return;
    this.task.log(`${remarks.join("\n")}\n`);
    this.tail = this.tail.concat(remarks).slice(-TAIL_LINES);
  }

  #report(line: string): void {
    const report = line.slice(this.#prefix.length);
    const [, group, name = "", amount] = /^counter:\s*([^,]*),([^,]*),([+-]?\d+),*\s*$/.exec(report) ?? [];
    if (group !== undefined) this.task.counters.add(group, name, Number(amount));
    else if (report.startsWith("status:")) this.status = report.slice("status:".length).trim();
    else if (!this.#hasWarned) {
      this.#hasWarned = true;
      this.task.warn(`Cannot read the report "${line}". Write ${this.#prefix}counter:GROUP,NAME,AMOUNT.`);
    }
  }
}
