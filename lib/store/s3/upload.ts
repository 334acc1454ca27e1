// Writes: one PUT for a small file, a multipart upload for a large or a pending one.
import { createHash, randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import { discarded, type PendingFile } from "../store.ts";
import type { Connection } from "./connection.ts";
import { unless } from "./errors.ts";

const SLICE_BYTES = 256 << 10;
/** The metadata that tells which upload an object came from. */
const STAMP = "windrow-upload";

export async function putObject(connection: Connection, path: string, body: Uint8Array, IfNoneMatch?: "*") {
  return connection.send({ path, price: "writes" }, ({ s3, object, options, progress }) =>
    s3.putObject({ ...object, ...payload(body, progress), IfNoneMatch }, options),
  );
}

/** Opens a multipart upload that has no parts yet. */
export async function beginUpload(connection: Connection, path: string): Promise<PendingFile> {
  const stamp = randomUUID();
  const { UploadId } = await connection.send({ path, price: "writes" }, ({ s3, object, options }) =>
    s3.createMultipartUpload({ ...object, Metadata: { [STAMP]: stamp } }, options),
  );
  if (!UploadId) throw new Error(`${path}: S3 gave the upload no id.`);
  return { path, size: 0, handle: UploadId, parts: [], stamp };
}

/** Returns the part's ETag. Parts count from 0. */
export async function uploadPart(
  connection: Connection,
  { path, handle }: PendingFile,
  { index, body }: { index: number; body: Uint8Array },
  signal: AbortSignal,
): Promise<string> {
  const request = connection.send({ path, price: "writes", signal }, ({ s3, object, options, progress }) =>
    s3.uploadPart({ ...object, ...payload(body, progress), UploadId: handle, PartNumber: index + 1 }, options),
  );
  const reply = await unless(["NoSuchUpload"], request);
  if (!reply) throw discarded(path);
  if (!reply.ETag) throw new Error(`${path}: S3 gave a part no ETag.`);
  return reply.ETag;
}

export async function completeUpload(connection: Connection, { path, handle, parts, stamp }: PendingFile) {
  const Parts = parts.map((ETag, index) => ({ ETag, PartNumber: index + 1 }));
  const completion = connection.send({ path, price: "writes", isSlow: true }, ({ s3, object, options }) =>
    s3.completeMultipartUpload({ ...object, UploadId: handle, MultipartUpload: { Parts } }, options),
  );
  if (await unless(["NoSuchUpload"], completion)) return;
  // An upload that is gone was completed or aborted, and only the object can tell which.
  const head = connection.send({ path, price: "reads" }, ({ s3, object, options }) => s3.headObject(object, options));
  const found = (await unless([404], head))?.Metadata?.[STAMP];
  if (found === undefined || found !== stamp) throw discarded(path);
}

export async function abortUpload(connection: Connection, { path, handle }: PendingFile): Promise<void> {
  const request = connection.send({ path, price: "free" }, ({ s3, object, options }) =>
    s3.abortMultipartUpload({ ...object, UploadId: handle }, options),
  );
  await unless(["NoSuchUpload"], request);
}

/** The body goes in slices, so that a slow upload can be told from a stalled one. */
function payload(body: Uint8Array, progress: () => void) {
  function* slices() {
    for (let start = 0; start < body.length; start += SLICE_BYTES) {
      progress();
      yield body.subarray(start, start + SLICE_BYTES);
    }
  }
  return {
    Body: Readable.from(slices(), { objectMode: false }),
    ContentLength: body.length,
    ContentMD5: createHash("md5").update(body).digest("base64"),
  };
}
