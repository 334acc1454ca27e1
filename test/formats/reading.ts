import { createCipheriv } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { UserError } from "../../lib/errors.ts";
import { inputFormatOf } from "../../lib/formats/input-formats.ts";
import { outputFormatOf } from "../../lib/formats/output-formats.ts";
import { Configuration } from "../../lib/hadoop/configuration.ts";
import { fileStore } from "../../lib/store/files.ts";
import { folderWith } from "../support/folders.ts";

export function contextWith(properties = {}, store = fileStore) {
  const warnings = [];
  return { store, conf: new Configuration(properties), warnings, warn: (message) => warnings.push(message) };
}

/** A store of `files` (path to bytes) that yields chunks of `chunkSize`, and notes each range asked for. */
export function memoryStore(files, chunkSize = 1 << 20) {
  return {
    requests: [],
    stat: async (path) => files[path] && { path, kind: "file", size: files[path].length, version: "1" },
    get: async (path) => files[path],
    async *read(path, { start, end }) {
      this.requests.push([start, end]);
      if (start < 0 || end > files[path].length) throw new Error(`${start}-${end} is outside ${path}.`);
      for (let at = start; at < end; at += chunkSize) yield files[path].subarray(at, Math.min(end, at + chunkSize));
    },
  };
}

/** A batch as plain records. Lines are Latin-1, which shows every byte. */
export function recordsOf(batch) {
  return Array.from({ length: batch.count }, (_, index) => {
    if (batch.kind === "records") return { key: batch.keys?.[index], value: batch.values[index] };
    const [start, end, keyEnd] = [batch.starts[index], batch.ends[index], batch.keyEnds?.[index]];
    const text = (from, to) => batch.bytes.toString("latin1", from, to);
    if (keyEnd === undefined) return { key: batch.offset + start, value: text(start, end) };
    return { key: text(start, keyEnd), value: text(keyEnd + 1, end) };
  });
}

export async function readSplit(split, context) {
  const batches = [];
  for await (const batch of inputFormatOf(context.conf, "new").read(split, context)) batches.push(recordsOf(batch));
  return batches.flat();
}

/** The records of each split of a file. */
export async function readSplits(path, context, splitSize = Infinity) {
  const { size, version } = await context.store.stat(path);
  const splits = await inputFormatOf(context.conf, "new").split({ path, size, version }, splitSize, context);
  const records = [];
  for (const split of splits) records.push(await readSplit(split, context));
  return records;
}

export const readFile = async (path, context, splitSize) => (await readSplits(path, context, splitSize)).flat();

export const valuesOf = (records) => records.map(({ value }) => value);

/** Writes `[key, value]` pairs as a task would, and returns the file's path. */
export async function writeFile(pairs, properties = {}, stem = join(folderWith(), "part")) {
  const conf = new Configuration(properties);
  const format = outputFormatOf(conf, "new");
  await format.check(conf);
  const path = stem + format.extension(conf);
  const chunks = [];
  const writer = await format.open((chunk) => chunks.push(chunk), conf);
  for (const [key, value] of pairs) writer.write(key, value);
  writer.finish();
  writeFileSync(path, Buffer.concat(chunks));
  return path;
}

/** The same bytes on every run, which no codec can shrink. */
export const noise = (length) =>
  createCipheriv("aes-128-ctr", Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(length));

/** Lines that compress about as prose does. */
export function proseLines(count) {
  const bytes = noise(count * 6);
  return Array.from({ length: count }, (_, line) => {
    const words = [...bytes.subarray(line * 6, line * 6 + (line % 7))].map((byte) => `word${byte}`);
    return [line, ...words].join(" ");
  });
}

/** Checks that each split of a file, read again from a batch's `resumeAt`, yields the records after that batch. */
export async function expectResumable(path, context, splitSize) {
  const { size, version } = await context.store.stat(path);
  const format = inputFormatOf(context.conf, "new");
  let resumed = 0;
  for (const split of await format.split({ path, size, version }, splitSize, context)) {
    const rest = await readSplit(split, context);
    for await (const { count, resumeAt } of format.read(split, context)) {
      rest.splice(0, count);
      if (resumeAt === undefined) continue;
      expect(await readSplit({ ...split, start: resumeAt }, context)).toEqual(rest);
      resumed++;
    }
  }
  expect(resumed).toBeGreaterThan(1);
}

/** The lengths at which a file can be cut short, and still be read with no error that names it. */
export async function unnoticedCuts(bytes, properties) {
  const lengths = [];
  for (let length = 0; length < bytes.length; length++) {
    const context = contextWith(properties, memoryStore({ "/cut": bytes.subarray(0, length) }));
    const error = await readFile("/cut", context, 100).catch((error) => error);
    if (!(error instanceof UserError && error.message.startsWith("/cut is damaged"))) lengths.push(length);
  }
  return lengths;
}
