// A split of an Avro file owns each block whose preceding sync marker begins in it.
import type avro from "avsc";
import { UserError } from "../../errors.ts";
import { writableClass } from "../../hadoop/writables.ts";
import { asLines } from "../as-lines.ts";
import type { Datum, FormatContext, InputFormat, RecordBatch, Split } from "../format.ts";
import { checkedLength, parseOne, parseStream } from "../parsing.ts";
import { readFromStart, readOnward } from "../source.ts";
import { splitFile } from "../splits.ts";
import { BLOCK_CODECS, readHeader, readLong, SYNC_BYTES } from "./container.ts";
import { type Style, textOfAvro } from "./text.ts";
import { plain, typeOf } from "./values.ts";

const split: InputFormat["split"] = async (file, splitSize) => splitFile(file, splitSize);

export const avroInput: InputFormat = { split, read: (split, context) => readAvro(split, context, plain) };

/** As Avro's AvroAsTextInputFormat: each record's text is a key, with an empty value. */
export const avroAsTextInput: InputFormat = {
  split,
  async *read(split, context) {
    const classes = { key: writableClass("Text"), value: writableClass("Text") };
    for await (const batch of readAvroText(split, context, "toString")) {
      yield asLines({ ...batch, keys: batch.values, values: batch.values.map(() => ""), classes });
    }
  },
};

/** The records as strings. */
export const readAvroText = (split: Split, context: FormatContext, style: Style): AsyncGenerator<RecordBatch> =>
  readAvro(split, context, (value, type) => textOfAvro(value, type, style), { wrapUnions: true });

async function* readAvro(
  split: Split,
  { store }: FormatContext,
  convert: (value: unknown, type: avro.Type) => Datum,
  options?: { wrapUnions: boolean },
): AsyncGenerator<RecordBatch> {
  const origin = { path: split.path, format: "Avro" };
  const { schema, sync, end, ...header } = await parseOne(readFromStart(store, split), origin, readHeader);
  const codec = await BLOCK_CODECS.get(header.codec)?.();
  if (!codec) throw new UserError(`${split.path} needs the codec ${header.codec}, which windrow lacks.`);
  const start = Math.max(split.start, end - SYNC_BYTES);
  if (start >= split.end) return;

  yield* parseStream(readOnward(store, { ...split, start }), { ...origin, start }, function* (input) {
    const type = typeOf(schema, options);
    if (!(yield* input.seek(sync, split.end))) return;
    input.skip(SYNC_BYTES);
    while (input.position - SYNC_BYTES < split.end && !(yield* input.atEnd())) {
      const offset = input.position;
      const count = checkedLength(yield* readLong(input));
      const stored = yield* input.take(yield* readLong(input));
      const resumeAt = input.position;
      if (!(yield* input.take(SYNC_BYTES)).equals(sync)) throw new Error("a sync marker is not the file's own");
      const values = decodeBlock(codec.decompress(stored), count, type).map((value) => convert(value, type));
      if (count > 0) yield { kind: "records", count, values, offsets: values.map(() => offset), resumeAt } as const;
    }
  });
}

function decodeBlock(bytes: Buffer, count: number, type: avro.Type): unknown[] {
  const values: unknown[] = [];
  let at = 0;
  while (values.length < count && at >= 0) {
    const { value, offset } = type.decode(bytes, at);
    values.push(value);
    at = offset;
  }
  if (at !== bytes.length) throw new Error(`a block does not hold the ${count} records that it says`);
  return values;
}
