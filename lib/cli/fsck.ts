import { openEngine } from "../engines/open.ts";
import { cleanOutput, examineOutput, type Health } from "../mapreduce/commit/fsck.ts";
import { describeOwner } from "../mapreduce/commit/owner.ts";
import { commandLinePath } from "../store/paths.ts";
import { jobFolders } from "../workflows/runs/run-folder.ts";
import { counted } from "./words.ts";

interface Options {
  clean?: boolean;
  force?: boolean;
  stack?: string;
  json?: boolean;
}

/** Exits with 0 only if the output is whole and nothing is left beside it. */
export async function fsck(typed: string, options: Options): Promise<void> {
  const output = commandLinePath(typed);
  const engine = await openEngine(options);
  try {
    const { scratch, receipts } = jobFolders(engine.home);
    let health = await examineOutput(engine, output, receipts);
    if (options.clean && (health.writer ? options.force : hasLeftovers(health))) {
      await cleanOutput(engine.store, output, scratch);
      console.error(`Removed what dead runs had left of ${output}.`);
      health = await examineOutput(engine, output, receipts);
    }
    console.log(options.json ? JSON.stringify({ path: output, ...health }) : describe(output, health));
    process.exitCode = health.status === "whole" && !hasLeftovers(health) ? 0 : 1;
  } finally {
    await engine.close();
  }
}

const hasLeftovers = ({ deadJobs, stagedFiles }: Health) => deadJobs.length > 0 || stagedFiles > 0;

function describe(output: string, health: Health): string {
  const { status, files, bytes, problems, writer, deadJobs, stagedFiles } = health;
  const size = files > 0 ? `: ${counted(files, "file")}, ${counted(bytes, "byte")}` : "";
  const details = [
    ...problems,
    ...(status === "whole" && !health.hasReceipt
      ? ["No record of its job was found, so only its names and dates were checked."]
      : []),
    ...(writer ? [`It is held by ${writer.name} (${describeOwner(writer.owner)}).`] : []),
    ...deadJobs.map(({ name, owner }) => `Left over: the claim of ${name} (${describeOwner(owner)}), which is dead.`),
    ...(stagedFiles > 0 ? [`Left over: ${counted(stagedFiles, "unpublished file")}.`] : []),
    ...(hasLeftovers(health) && !writer ? ["Run the job again, or add --clean, to remove the leftovers."] : []),
  ];
  return [`${output} is ${status}${size}.`, ...details.map((line) => `  ${line}`)].join("\n");
}
