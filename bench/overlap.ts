// Does a task read, compute and write at the same time? The peer is a plain loop over the AWS SDK.
//   npm run bench:overlap [MiB]
import { fork } from "node:child_process";
import { once } from "node:events";
import { S3 } from "@aws-sdk/client-s3";
import { variablesFor } from "../lib/localstack/variables.ts";
import { openStore } from "../lib/store/open.ts";

const MIB = 2 ** 20;
const COMPUTE_MS_PER_MIB = 10;
const size = Number(process.argv[2] ?? 256) * MIB;
const store = openStore();
const neverSet = new Int32Array(new SharedArrayBuffer(4));

/** Holds the thread as a user's function would, but leaves the cores to the server. */
const compute = (chunk) => Atomics.wait(neverSet, 0, 0, (chunk.length / MIB) * COMPUTE_MS_PER_MIB);

function* fromMemory() {
  const chunk = Buffer.alloc(MIB);
  for (let done = 0; done < size; done += MIB) yield chunk;
}

async function throughStore({ reads, computes, writes }) {
  const sink = writes && (await store.write("s3://bench/out"));
  for await (const chunk of reads ? store.read("s3://bench/in", { start: 0, end: size }) : fromMemory()) {
    if (computes) compute(chunk);
    if (sink) await sink.write(chunk);
  }
  if (sink) await sink.close();
}

async function throughSdk() {
  const s3 = new S3({ forcePathStyle: true });
  const object = { Bucket: "bench", Key: "key" };
  const { UploadId } = await s3.createMultipartUpload(object);
  for (let start = 0, PartNumber = 1; start < size; start += 8 * MIB, PartNumber++) {
    const reply = await s3.getObject({ ...object, Range: `bytes=${start}-${Math.min(size, start + 8 * MIB) - 1}` });
    const Body = await reply.Body.transformToByteArray();
    compute(Body);
    await s3.uploadPart({ ...object, UploadId, PartNumber, Body });
  }
  await s3.completeMultipartUpload({ ...object, UploadId });
}

const CASES = {
  "compute alone": () => throughStore({ computes: true }),
  "read alone": () => throughStore({ reads: true }),
  "write alone": () => throughStore({ writes: true }),
  "read and compute": () => throughStore({ reads: true, computes: true }),
  "compute and write": () => throughStore({ computes: true, writes: true }),
  "all three": () => throughStore({ reads: true, computes: true, writes: true }),
  "all three, plain SDK loop": throughSdk,
};

const seconds = (milliseconds) => `${(milliseconds / 1000).toFixed(2).padStart(6)} s`;

const server = fork(new URL("paced-s3.ts", import.meta.url));
const [port] = await once(server, "message");
Object.assign(process.env, variablesFor(`http://127.0.0.1:${port}`));

await store.put("s3://bench/warm-up", Buffer.alloc(1));
let floor;
for (const [name, run] of Object.entries(CASES)) {
  const before = performance.eventLoopUtilization();
  await run();
  const { idle, active } = performance.eventLoopUtilization(before);
  floor ??= idle + active;
  const ratio = ((idle + active) / floor).toFixed(2);
  console.log(`${name.padEnd(26)} ${seconds(idle + active)}, ${seconds(idle)} of it waiting, ${ratio} × compute`);
}
server.disconnect();
