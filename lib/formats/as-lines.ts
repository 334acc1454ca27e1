import { type WritableValue, writableOf } from "../hadoop/writables.ts";
import { ChunkWriter } from "./chunk-writer.ts";
import { jsonOf } from "./datum-text.ts";
import type { Batch, Datum, LineBatch } from "./format.ts";

const TAB = 0x09;
const LF = 0x0a;

/**
 * Any batch as lines, for programs and people that read text. A record with a key is key, tab and value, each as Java
 * prints its class. One without is JSON.
 */
export function asLines(batch: Batch): LineBatch {
  if (batch.kind === "lines") return batch;
  const { count, keys, values, classes, offsets, resumeAt } = batch;
  const [keyText, valueText] = [printerOf(classes?.key), printerOf(classes?.value)];
  const [starts, ends, keyEnds] = [new Int32Array(count), new Int32Array(count), new Int32Array(count)];
  const chunks: Uint8Array[] = [];
  const out = new ChunkWriter((chunk) => chunks.push(chunk));
  const write = (text: string | Uint8Array) => (typeof text === "string" ? out.text(text) : out.bytes(text));
  for (let record = 0; record < count; record++) {
    starts[record] = out.written;
    if (keys) {
      write(keyText(keys[record]!));
      keyEnds[record] = out.written;
      out.byte(TAB);
    }
    write(valueText(values[record]!));
    ends[record] = out.written;
    out.byte(LF);
  }
  out.finish();
  const lines = { bytes: Buffer.concat(chunks), count, starts, ends, keyEnds: keys && keyEnds };
  return { kind: "lines", ...lines, offset: offsets[0] ?? 0, resumeAt };
}

function printerOf(className = ""): (datum: Datum) => string | Uint8Array {
  const writable = writableOf(className);
  return writable ? (datum) => writable.text(datum as WritableValue) : jsonOf;
}
