// Plays S3 from memory, so that no emulator's speed is in the figures. Every object is zeros, and every write is dropped.
import { createServer } from "node:http";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";

const LATENCY_MS = 20;
/** For each connection. */
const BYTES_PER_MS = 80_000;
const SLICE = Buffer.alloc(256 << 10);

/** Time that the other end lets pass unused is lost, as on a real link. */
async function* paced(chunks) {
  let due = performance.now();
  for await (const chunk of chunks) {
    due = Math.max(due, performance.now() - 5) + chunk.length / BYTES_PER_MS;
    if (due > performance.now() + 1) await sleep(due - performance.now());
    yield chunk;
  }
}

function* zeros(length) {
  for (let left = length; left > 0; left -= SLICE.length) yield SLICE.subarray(0, left);
}

async function answer(request, response) {
  for await (const _ of paced(request));
  await sleep(LATENCY_MS);
  response.setHeader("etag", '"1"');
  if (request.method !== "GET") return response.end("<Result><UploadId>1</UploadId></Result>");
  const [first, last] = request.headers.range.match(/\d+/g).map(Number);
  response.writeHead(206, { "content-range": `bytes ${first}-${last}/*`, "content-length": last - first + 1 });
  await pipeline(paced(zeros(last - first + 1)), response);
}

const server = createServer((request, response) => answer(request, response).catch(() => response.destroy()));
server.listen(0, "127.0.0.1", () => process.send(server.address().port));
process.on("disconnect", () => process.exit());
