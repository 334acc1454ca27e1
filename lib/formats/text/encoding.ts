// Text that is not UTF-8: noticing it, and converting it when the job names its encoding.
import { isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { Refusal, UserError } from "../../errors.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import type { FormatContext, LineBatch } from "../format.ts";

export const INPUT_ENCODING = "windrow.input.encoding";

/** The encoding to convert from; undefined for UTF-8. */
export function encodingOf(conf: Configuration): string | undefined {
  const label = conf.get(INPUT_ENCODING);
  if (!label) return undefined;
  try {
    const { encoding } = new TextDecoder(label);
    return encoding === "utf-8" ? undefined : encoding;
  } catch {
    throw new Refusal(`${INPUT_ENCODING} is "${label}", which is not an encoding. Try latin1, utf-16le or shift_jis.`);
  }
}

export async function* toUtf8(chunks: AsyncIterable<Buffer>, encoding: string, path: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const convert = (chunk?: Buffer) => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      throw new UserError(`${path} is not ${encoding} text, as ${INPUT_ENCODING} says it is.`);
    }
  };
  for await (const chunk of chunks) yield convert(chunk);
  yield convert();
}

/**
 * Returns a function to show each batch of a split. At the first that is not UTF-8 it warns, or throws if the lines
 * are to become strings. A job that names its encoding is taken at its word.
 */
export function encodingCheck(path: string, context: FormatContext): (batch: LineBatch) => void {
  let isDone = Boolean(context.conf.get(INPUT_ENCODING));
  return (batch) => {
    const fault = isDone ? undefined : faultOf(batch);
    if (!fault) return;
    isDone = true;
    const remedy = `Convert it to UTF-8, or set ${INPUT_ENCODING}=${fault.encoding}`;
    if (context.makesStrings) throw new UserError(`${path} ${fault.text}${fault.place}. ${remedy}${fault.otherwise}.`);
    context.warn(
      `${path} ${fault.text}. Its bytes are passed on as they are, as Hadoop does. ${remedy} to have it converted.`,
    );
  };
}

function faultOf({ bytes, starts, ends, count, offset }: LineBatch) {
  const all = bytes.subarray(starts[0], ends[count - 1]);
  const utf16 = offset + starts[0]! === 0 ? utf16KindOf(all) : undefined;
  if (utf16) return { text: "is UTF-16 text", encoding: utf16, place: "", otherwise: "" };
  if (isUtf8(all)) return undefined;
  const line = starts.findIndex((start, index) => !isUtf8(bytes.subarray(start, ends[index])));
  return {
    text: "is not UTF-8 text: it may be Latin-1, or binary",
    encoding: "latin1",
    place: ` (see the line at byte ${offset + starts[line]!})`,
    otherwise: ` (or ${INPUT_ENCODING}=utf-8 to read each bad byte as U+FFFD)`,
  };
}

/** The kind of UTF-16 that a file's first line shows: by its BOM, or by ASCII with a zero in every other byte. */
function utf16KindOf(line: Buffer): string | undefined {
  const start = line.toString("latin1", 0, 16);
  if (/^(\xff\xfe|([\t -~]\0){2,}$)/.test(start)) return "utf-16le";
  return /^(\xfe\xff|(\0[\t -~]){2,}\0?$)/.test(start) ? "utf-16be" : undefined;
}
