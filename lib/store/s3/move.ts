// S3 has no rename: a move copies every object inside S3, and only then deletes the originals.
import { concurrently, range } from "../../concurrently.ts";
import { UserError } from "../../errors.ts";
import { copyEach } from "../copy.ts";
import { isWithin, splitS3 } from "../paths.ts";
import type { Entry } from "../store.ts";
import type { Connection } from "./connection.ts";
import { objectsAt } from "./listing.ts";
import { deleteObjects } from "./remove.ts";
import { abortUpload, beginUpload, completeUpload } from "./upload.ts";

const PARTS_AT_ONCE = 16;
const LARGEST_COPY = 5e9;
const SMALLEST_PART = 512 << 20;
const MOST_PARTS = 10_000;

export async function move(connection: Connection, from: string, to: string): Promise<void> {
  if (isWithin(from, to)) throw new UserError(`${from} cannot be moved into itself.`);
  const objects: Entry[] = [];
  for await (const page of objectsAt(connection, from)) objects.push(...page);
  if (objects.length === 0) throw new UserError(`${from} does not exist.`);
  await copyEach(objects, (object) => copy(connection, object, to + object.path.slice(from.length)));
  await deleteObjects(connection, objects);
}

async function copy(connection: Connection, source: Entry, path: string): Promise<void> {
  if (source.size > LARGEST_COPY) return copyInParts(connection, source, path);
  await connection.send({ path, price: "writes", isSlow: true }, ({ s3, object, options }) =>
    s3.copyObject({ ...object, ...copySource(source) }, options),
  );
}

async function copyInParts(connection: Connection, source: Entry, path: string): Promise<void> {
  const partSize = Math.max(SMALLEST_PART, Math.ceil(source.size / MOST_PARTS));
  const indexes = range(Math.ceil(source.size / partSize));
  const upload = await beginUpload(connection, path);
  const copyPart = async (index: number) => {
    const CopySourceRange = `bytes=${index * partSize}-${Math.min((index + 1) * partSize, source.size) - 1}`;
    const part = { ...copySource(source), CopySourceRange, UploadId: upload.handle, PartNumber: index + 1 };
    const reply = await connection.send({ path, price: "writes", isSlow: true }, ({ s3, object, options }) =>
      s3.uploadPartCopy({ ...object, ...part }, options),
    );
    return reply.CopyPartResult?.ETag ?? "";
  };
  try {
    await completeUpload(connection, { ...upload, parts: await concurrently(indexes, PARTS_AT_ONCE, copyPart) });
  } catch (error) {
    await abortUpload(connection, upload);
    throw error;
  }
}

function copySource({ path, version }: Entry) {
  const { bucket, key } = splitS3(path);
  return { CopySource: [bucket, ...key.split("/")].map(encodeURIComponent).join("/"), CopySourceIfMatch: version };
}
