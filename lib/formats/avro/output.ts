import { randomBytes } from "node:crypto";
import type avro from "avsc";
import { messageOf, Refusal, UserError } from "../../errors.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import { outputCodecOf } from "../codecs/index.ts";
import { textOf } from "../datum-text.ts";
import type { Datum, OutputFormat } from "../format.ts";
import { copyOf, isRow, type Row, rowWriter } from "../rows.ts";
import { BLOCK_CODECS, type BlockCodec, headerBytes, longBytes, SYNC_BYTES } from "./container.ts";
import { AVRO_SCHEMA, fitted, typeOf } from "./values.ts";

const CODEC = "avro.output.codec";
const BLOCK_BYTES = 64_000;
const ROWS_TO_INFER_FROM = 1000;

export const avroOutput: OutputFormat = {
  check(conf) {
    codecNameOf(conf);
    schemaOf(conf);
  },

  async open(push, conf) {
    const start = await containerStarter(push, conf);
    const sample: Datum[] = [];
    let container: Container | undefined;
    const begin = () => {
      container = start(schemaOf(conf) ?? JSON.stringify(inferSchema(sample)));
      for (const row of sample) container.add(row);
      return container;
    };
    function write(row: Datum): void {
      if (container) container.add(row);
      else if (sample.push(copyOf(row)) === ROWS_TO_INFER_FROM) begin();
    }
    return rowWriter(write, () => (container ?? begin()).finish());
  },
};

/** As Avro's AvroTextOutputFormat: each record is the bytes of a line. */
export const avroTextOutput: OutputFormat = {
  check: avroOutput.check,
  async open(push, conf) {
    const container = (await containerStarter(push, conf))('"bytes"');
    const tab = Buffer.from("\t");
    return {
      write: (...sides) =>
        container.add(
          Buffer.from(
            sides
              .filter((side) => side !== null)
              .map(textOf)
              .join("\t"),
          ),
        ),
      writeText(bytes, keyStart, keyEnd, valueStart, valueEnd) {
        const value = valueStart < 0 ? [] : [tab, bytes.subarray(valueStart, valueEnd)];
        container.add(Buffer.concat([bytes.subarray(keyStart, keyEnd), ...value]));
      },
      finish: () => container.finish(),
    };
  },
};

function schemaOf(conf: Configuration): string | undefined {
  const schema = conf.get(AVRO_SCHEMA) ?? conf.get("avro.output.schema");
  try {
    if (schema) typeOf(schema);
  } catch (error) {
    throw new Refusal(`The output's Avro schema is not valid: ${messageOf(error)}.`);
  }
  return schema;
}

function codecNameOf(conf: Configuration): string {
  const general = outputCodecOf(conf)?.name;
  const wanted = general ? (conf.get(CODEC) ?? general) : "null";
  const name = { gzip: "deflate", zstd: "zstandard" }[wanted] ?? wanted;
  if (BLOCK_CODECS.has(name)) return name;
  throw new Refusal(`Avro files cannot be compressed with ${wanted}. Use deflate, snappy, bzip2 or zstd.`);
}

async function containerStarter(push: (chunk: Uint8Array) => void, conf: Configuration) {
  const name = codecNameOf(conf);
  const codec = await BLOCK_CODECS.get(name)!();
  return (schema: string) => new Container(push, schema, name, codec);
}

class Container {
  readonly #push: (chunk: Uint8Array) => void;
  readonly #codec: BlockCodec;
  readonly #type: avro.Type;
  readonly #sync = randomBytes(SYNC_BYTES);
  #records: Buffer[] = [];
  #bytes = 0;

  constructor(push: (chunk: Uint8Array) => void, schema: string, codecName: string, codec: BlockCodec) {
    this.#push = push;
    this.#codec = codec;
    try {
      this.#type = typeOf(schema);
    } catch (error) {
      throw new UserError(`The records cannot be written as Avro: ${messageOf(error)}.`);
    }
    push(headerBytes({ schema, codec: codecName, sync: this.#sync }));
  }

  add(row: Datum): void {
    const record = this.#type.toBuffer(fitted(row, this.#type));
    this.#records.push(record);
    this.#bytes += record.length;
    if (this.#bytes >= BLOCK_BYTES) this.finish();
  }

  /** Ends the block. */
  finish(): void {
    if (this.#records.length === 0) return;
    const stored = this.#codec.compress(Buffer.concat(this.#records));
    this.#push(Buffer.concat([longBytes(this.#records.length), longBytes(stored.length), stored, this.#sync]));
    this.#records = [];
    this.#bytes = 0;
  }
}

const PRIMITIVES: Record<string, string> = { string: "string", number: "double", bigint: "long", boolean: "boolean" };

/** An Avro schema that fits `values`. Every field and item may be null, so that the parts of a job agree. */
function inferSchema(values: Datum[], name = "Row"): unknown {
  const present = values.filter((value) => value !== null);
  const [first = ""] = present;
  if (first instanceof Uint8Array) return "bytes";
  if (Array.isArray(first)) {
    return { type: "array", items: ["null", inferSchema(present.filter(Array.isArray).flat(), `${name}_item`)] };
  }
  if (isRow(first)) return { type: "record", name, fields: fieldsOf(present.filter(isRow), name) };
  return present.some((value) => typeof value === "bigint") ? "long" : PRIMITIVES[typeof first];
}

function fieldsOf(rows: Row[], recordName: string): unknown[] {
  return [...new Set(rows.flatMap(Object.keys))].map((name) => {
    const values = rows.map((row) => row[name] ?? null);
    return { name, type: ["null", inferSchema(values, `${recordName}_${name}`)], default: null };
  });
}
