import { PassThrough, Readable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import { runFs } from "../../lib/cli/fs/index.ts";

/** Runs a command of `windrow fs` in this process. Its output is Latin-1, which shows every byte. */
export async function fs(args, { stdin = "", ...setting } = {}) {
  const streams = { stdin: Readable.from([Buffer.from(stdin)]), stdout: new PassThrough(), stderr: new PassThrough() };
  const printed = Promise.all([buffer(streams.stdout), text(streams.stderr)]);
  const status = await runFs(args, { ...setting, streams });
  streams.stdout.end();
  streams.stderr.end();
  const [stdout, stderr] = await printed;
  return { status, stdout: stdout.toString("latin1"), stderr };
}
