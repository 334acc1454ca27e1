// JSON Lines: one JSON value a line.
import { messageOf, UserError } from "../errors.ts";
import { narrowed } from "../hadoop/writables.ts";
import { jsonOf } from "./datum-text.ts";
import type { Datum, InputFormat, OutputFormat } from "./format.ts";
import { BATCH_ROWS, rowWriter } from "./rows.ts";
import { detecting } from "./text/encoding.ts";
import { readText, textInput } from "./text/input.ts";
import { openTextFile } from "./text/output.ts";
import { LineTexts } from "./text/utf8.ts";

export const jsonLinesInput: InputFormat = {
  split: (file, splitSize, context) => textInput.split(file, splitSize, detecting(context)),
  async *read(split, context) {
    for await (const batch of readText(split, detecting(context), { isStrict: true, batchLines: BATCH_ROWS })) {
      const { starts, count, offset, resumeAt } = batch;
      const texts = new LineTexts(batch);
      const values: Datum[] = [];
      const offsets: number[] = [];
      for (let index = 0; index < count; index++) {
        const line = texts.at(index);
        if (line.trim() === "") continue;
        offsets.push(offset + starts[index]!);
        try {
          values.push(parseJson(line));
        } catch (error) {
          const advice = /^\s*[[{]\s*$/.test(line) ? " JSON Lines has one whole value on each line." : "";
          const place = `${split.path}: the line at byte ${offsets.at(-1)}`;
          throw new UserError(`${place} is not JSON: ${messageOf(error)}.${advice}`);
        }
      }
      if (values.length > 0) yield { kind: "records", count: values.length, values, offsets, resumeAt };
    }
  },
};

export const jsonLinesOutput: OutputFormat = {
  async open(push, conf) {
    const out = await openTextFile(push, conf);
    return rowWriter(
      (row) => out.text(`${jsonOf(row)}\n`),
      () => out.finish(),
    );
  },
};

/** A lone surrogate, which no well-formed text begins with. */
const BIGINT_TAG = "\udfff";

/** As JSON.parse, but an integer that a number would round becomes a bigint. */
export function parseJson(text: string): Datum {
  const rounded: Datum = JSON.parse(text);
  if (!/\d{16}/.test(text)) return rounded;
  const tagged = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|[-\d][-+\d.eE]*/g, (token) =>
    /^-?\d{16,}$/.test(token) ? `"${BIGINT_TAG}${token}"` : token,
  );
  return JSON.parse(tagged, (_name, value) =>
    typeof value === "string" && /^\udfff-?\d+$/.test(value) ? narrowed(BigInt(value.slice(1))) : value,
  );
}
