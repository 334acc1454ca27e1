// `<capture-output/>`: what a program prints is read as properties, and becomes the action's data.
import type { Readable } from "node:stream";
import { UserError } from "../errors.ts";
import { Configuration, type Properties } from "../hadoop/configuration.ts";
import { parseProperties } from "../oozie/properties.ts";
import { child } from "../oozie/xml/element.ts";
import type { ActionContext } from "./action.ts";
import { inWholeLines } from "./whole-lines.ts";

const LIMIT_PROPERTY = "oozie.action.max.output.data";
const MAX_BYTES = 2 ** 20;
const LAST_WORDS_LENGTH = 500;

export interface ProgramOutput {
  /** The end of standard error, or failing that of standard output, to follow a message. */
  lastWords: string;
  /** Undefined unless the action captures. Throws if there was too much. */
  data(): Properties | undefined;
}

/** Copies both of a program's streams to the log until they end, keeping no more than a bounded part. */
export async function readOutput(context: ActionContext, stdout: Readable, stderr: Readable): Promise<ProgramOutput> {
  const [out, error] = await Promise.all([drain(stdout, context, MAX_BYTES), drain(stderr, context, 0)]);
  const last = error.tail.trim() || out.tail.trim();
  return { lastWords: last ? `: ${last}` : ".", data: () => capturedData(context, out.head, out.bytes) };
}

/** Undefined unless the action captures. Throws if `bytes`, the size of the whole output, is too much. */
export function capturedData(
  context: ActionContext,
  output: Uint8Array | string,
  bytes: number,
): Properties | undefined {
  if (!child(context.body, "capture-output")) return undefined;
  const limit = Math.min(new Configuration(context.run.properties).integer(LIMIT_PROPERTY) ?? MAX_BYTES, MAX_BYTES);
  if (bytes <= limit) return parseProperties(output);
  throw new UserError(`The output has ${bytes} bytes, and <capture-output/> takes at most ${limit}.`);
}

async function drain(stream: Readable, context: ActionContext, headBytes: number) {
  const kept = { head: "", tail: "", bytes: 0 };
  const lines = inWholeLines(context.log);
  for await (const text of stream.setEncoding("utf8")) {
    lines.add(text);
    kept.bytes += Buffer.byteLength(text);
    if (kept.bytes <= headBytes) kept.head += text;
    kept.tail = (kept.tail + text).slice(-LAST_WORDS_LENGTH);
  }
  lines.end();
  return kept;
}
