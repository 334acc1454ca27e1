// Gives each CSV record to the split that owns its first line, though a quoted field may hold line ends.
import { UserError } from "../../errors.ts";
import type { FormatContext, LineBatch, Split } from "../format.ts";
import { BATCH_ROWS } from "../rows.ts";
import { plainSource } from "../source.ts";
import { detecting, encodingCheck } from "../text/encoding.ts";
import { openText } from "../text/file.ts";
import { readLines } from "../text/lines.ts";
import { LineTexts } from "../text/utf8.ts";
import { parseLine } from "./fields.ts";

const MAX_RECORD = "windrow.input.csv.record.maxlength";
const FIRST_LOOK_BACK = 16 << 10;
const QUOTE = 0x22;

export interface CsvBatch {
  records: string[][];
  offsets: number[];
  resumeAt?: number;
}

const maxRecordBytes = ({ conf }: FormatContext) => conf.integer(MAX_RECORD) ?? 4 << 20;

/** Blank lines are no records. With `readsOn`, the records after the split's own follow them. */
export async function* readRecords(
  split: Split,
  separator: string,
  context: FormatContext,
  { readsOn = false } = {},
): AsyncGenerator<CsvBatch> {
  const checkEncoding = encodingCheck(split.path, detecting(context), true);
  const maxBytes = maxRecordBytes(context);
  const source = await openText(split, detecting(context));
  const lastStart = readsOn ? Infinity : source.end;
  const canResume = source.end === split.end;
  let inQuotes = await startsInQuotes(split, separator, context);
  /** Where the current record began; undefined while it is one that began in an earlier split. */
  let recordStart: number | undefined;
  let fields: string[] = [];

  for await (const lines of readLines({ ...source, end: Infinity }, split.path, { batchLines: BATCH_ROWS })) {
    checkEncoding(lines);
    const { starts, ends, count, offset } = lines;
    const texts = new LineTexts(lines);
    const batch: CsvBatch = { records: [], offsets: [] };
    let line = 0;
    for (; line < count; line++) {
      const start = starts[line]!;
      const end = ends[line]!;
      if (offset + start > lastStart && !(inQuotes && recordStart !== undefined)) break;
      if (!inQuotes && start === end) continue;
      if (!inQuotes) {
        recordStart = offset + start;
        fields = [];
      }
      inQuotes = parseLine(texts.at(line), separator, fields, inQuotes);
      if (inQuotes) fields[fields.length - 1] += lineEndOf(lines, line);
      if (recordStart === undefined) continue;
      if (inQuotes && offset + end - recordStart > maxBytes)
        throw unclosed(split, recordStart, `within ${maxBytes} bytes (${MAX_RECORD})`);
      if (inQuotes) continue;
      batch.records.push(fields);
      batch.offsets.push(recordStart);
      if (canResume && recordStart > 0) batch.resumeAt = offset + end;
    }
    if (batch.records.length > 0) yield batch;
    if (line < count) return;
  }
  if (inQuotes && recordStart !== undefined) throw unclosed(split, recordStart, "before the file ends");
}

const unclosed = ({ path }: Split, at: number, when: string) =>
  new UserError(`${path}: the record at byte ${at} opens a quote that is not closed ${when}.`);

function lineEndOf({ bytes, ends }: LineBatch, line: number): string {
  const next = bytes.toString("latin1", ends[line], ends[line]! + 2);
  return next === "\r\n" ? next : next.slice(0, 1);
}

/**
 * Whether the split's first line begins inside quotes. The lines before it are read both ways, as if they began
 * inside quotes and outside, from further and further back until the two agree. This is exact, and not a guess: one
 * of the two is the truth. They mostly agree after the first quoted field.
 */
async function startsInQuotes(split: Split, separator: string, context: FormatContext): Promise<boolean> {
  const maxBytes = maxRecordBytes(context);
  for (let back = FIRST_LOOK_BACK; split.start > 0; back = Math.max(back * 4, maxBytes + FIRST_LOOK_BACK)) {
    const start = Math.max(0, split.start - back);
    // For each reading, where its open quote's record began at the latest; undefined outside quotes.
    let readings: (number | undefined)[] | undefined = start === 0 ? [undefined] : undefined;
    const before = plainSource(context.store, { ...split, start, end: split.start });
    for await (const { bytes, starts, ends, count, offset } of readLines(before, split.path)) {
      readings ??= [undefined, offset + starts[0]!];
      const hasQuotes = bytes.includes(QUOTE, starts[0]);
      for (let line = 0; hasQuotes && line < count; line++) {
        const text = bytes.toString("utf8", starts[line], ends[line]);
        readings = readings.map((open) =>
          parseLine(text, separator, [], open !== undefined) ? (open ?? offset + starts[line]!) : undefined,
        );
      }
      // Were such a reading the truth, an earlier split would fail the job.
      readings = readings.filter((open) => open === undefined || offset + ends[count - 1]! - open <= maxBytes);
    }
    const verdicts = new Set(readings?.map((open) => open !== undefined));
    if (readings && verdicts.size < 2) return verdicts.has(true);
  }
  return false;
}
