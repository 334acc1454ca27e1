import { randomBytes } from "node:crypto";
import { messageOf, Refusal, UserError } from "../../errors.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import { vintOf } from "../../hadoop/vints.ts";
import { type Writable, writableClass } from "../../hadoop/writables.ts";
import { ChunkWriter } from "../chunk-writer.ts";
import { type Codec, int32 } from "../codecs/codec.ts";
import { outputCodecOf } from "../codecs/index.ts";
import { textOf } from "../datum-text.ts";
import type { Datum, OutputFormat, RecordWriter } from "../format.ts";
import { type Header, headerBytes, MARKER_BYTES, requireWritable, syncOf } from "./header.ts";

const CLASS_PROPERTIES = { key: "mapreduce.job.output.key.class", value: "mapreduce.job.output.value.class" };
const COMPRESSION_TYPE = "mapreduce.output.fileoutputformat.compress.type";

const SYNC_INTERVAL = 102_400;

export const sequenceFileOutput: OutputFormat = {
  check(conf) {
    compressionOf(conf);
    for (const property of Object.values(CLASS_PROPERTIES)) {
      const className = conf.get(property)?.trim();
      if (className) requireWritable(className, property);
    }
  },
  open: async (push, conf) => new SequenceFileWriter(new ChunkWriter(push), conf, await outputCodecOf(conf)?.load()),
};

function compressionOf(conf: Configuration): Header["compression"] {
  const type = outputCodecOf(conf) ? (conf.get(COMPRESSION_TYPE)?.trim().toLowerCase() ?? "record") : "none";
  if (type === "none" || type === "record" || type === "block") return type;
  throw new Refusal(`${COMPRESSION_TYPE} is "${conf.get(COMPRESSION_TYPE)}". Write NONE, RECORD or BLOCK.`);
}

/** For a job that does not name its classes, they are those of its first record. */
function classFor(datum: Datum): string {
  if (datum === null) return writableClass("NullWritable");
  if (datum instanceof Uint8Array) return writableClass("BytesWritable");
  if (typeof datum === "boolean") return writableClass("BooleanWritable");
  if (typeof datum === "bigint" || Number.isSafeInteger(datum)) return writableClass("LongWritable");
  return writableClass(typeof datum === "number" ? "DoubleWritable" : "Text");
}

type Side = keyof typeof CLASS_PROPERTIES;

class SequenceFileWriter implements RecordWriter {
  readonly #out: ChunkWriter;
  readonly #conf: Configuration;
  readonly #codec: Codec | undefined;
  readonly #compression: Header["compression"];
  readonly #blockBytes: number;
  readonly #sync = syncOf(randomBytes(MARKER_BYTES));
  #writables: Record<Side, Writable> | undefined;
  #lastSync = 0;
  #block = { keys: [] as Buffer[], values: [] as Buffer[], bytes: 0 };

  constructor(out: ChunkWriter, conf: Configuration, codec: Codec | undefined) {
    this.#out = out;
    this.#conf = conf;
    this.#compression = compressionOf(conf);
    this.#codec = this.#compression === "none" ? undefined : codec;
    this.#blockBytes = conf.integer("io.seqfile.compress.blocksize") ?? 1_000_000;
  }

  write(key: Datum, value: Datum): void {
    this.#writables ??= this.#writeHeader(key, value);
    const [keyBytes, valueBytes] = [this.#serialize("key", key), this.#serialize("value", value)];
    if (this.#compression === "block") this.#addToBlock(keyBytes, valueBytes);
    else this.#writeRecord(keyBytes, this.#codec?.compress(valueBytes) ?? valueBytes);
  }

  writeText(bytes: Buffer, keyStart: number, keyEnd: number, valueStart: number, valueEnd: number): void {
    this.#writables ??= this.#writeHeader("", "");
    this.write(bytes.subarray(keyStart, keyEnd), valueStart < 0 ? null : bytes.subarray(valueStart, valueEnd));
  }

  finish(): void {
    this.#writables ??= this.#writeHeader("", "");
    if (this.#block.keys.length > 0) this.#writeBlock();
    this.#out.finish();
  }

  #writeHeader(key: Datum, value: Datum): Record<Side, Writable> {
    const classOf = (side: Side, first: Datum) => this.#conf.get(CLASS_PROPERTIES[side])?.trim() || classFor(first);
    const classes = { key: classOf("key", key), value: classOf("value", value) };
    const codecClass = outputCodecOf(this.#conf)?.className ?? "";
    this.#out.bytes(headerBytes({ classes, compression: this.#compression, codecClass, sync: this.#sync }));
    return {
      key: requireWritable(classes.key, CLASS_PROPERTIES.key),
      value: requireWritable(classes.value, CLASS_PROPERTIES.value),
    };
  }

  #serialize(side: Side, datum: Datum): Buffer {
    const isNested = typeof datum === "object" && datum !== null && !(datum instanceof Uint8Array);
    try {
      return this.#writables![side].write(isNested ? textOf(datum) : datum);
    } catch (error) {
      throw new UserError(
        `A ${side} does not fit the SequenceFile: ${messageOf(error)} Set ${CLASS_PROPERTIES[side]} to a class that holds every ${side}.`,
      );
    }
  }

  #writeRecord(key: Buffer, value: Buffer): void {
    if (this.#out.written >= this.#lastSync + SYNC_INTERVAL) {
      this.#out.bytes(this.#sync);
      this.#lastSync = this.#out.written;
    }
    this.#out.bytes(int32(key.length + value.length, key.length));
    this.#out.bytes(key);
    this.#out.bytes(value);
  }

  #addToBlock(key: Buffer, value: Buffer): void {
    this.#block.keys.push(key);
    this.#block.values.push(value);
    this.#block.bytes += key.length + value.length;
    if (this.#block.bytes >= this.#blockBytes) this.#writeBlock();
  }

  #writeBlock(): void {
    const { keys, values } = this.#block;
    const lengthsOf = (pieces: Buffer[]) => pieces.map(({ length }) => vintOf(length));
    this.#out.bytes(this.#sync);
    this.#out.bytes(vintOf(keys.length));
    for (const pieces of [lengthsOf(keys), keys, lengthsOf(values), values]) {
      const compressed = this.#codec!.compress(Buffer.concat(pieces));
      this.#out.bytes(vintOf(compressed.length));
      this.#out.bytes(compressed);
    }
    this.#block = { keys: [], values: [], bytes: 0 };
  }
}
