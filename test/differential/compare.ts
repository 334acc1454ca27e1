// Runs a job on real Hadoop and on windrow, and holds windrow to Hadoop's parts and counters.
import { join } from "node:path";
import { expect } from "vitest";
import { windrow } from "../support/command.ts";
import { filesIn, folderWith } from "../support/folders.ts";

const TASK_COUNTERS = "org.apache.hadoop.mapreduce.TaskCounter";
const RECORD_COUNTERS = [
  "MAP_INPUT_RECORDS",
  "MAP_OUTPUT_RECORDS",
  "MAP_OUTPUT_BYTES",
  "COMBINE_INPUT_RECORDS",
  "COMBINE_OUTPUT_RECORDS",
  "REDUCE_INPUT_GROUPS",
  "REDUCE_INPUT_RECORDS",
  "REDUCE_OUTPUT_RECORDS",
];

/**
 * A job has `files`, of which those under `in/` are its input, and either streaming's `args` or a workflow's
 * `properties`. In both, `@/` stands for the folder of the files. If it `fails`, it must fail on both sides, and
 * windrow's message must match. Parts that are `encoded` are compared by what `hadoop fs -text` makes of them.
 */
export async function compareWithHadoop(hadoop, job) {
  const folder = folderWith(job.files);
  await job.prepare?.(hadoop, folder);
  const [theirs, ours] = [join(folder, "theirs"), join(folder, "ours")];
  const [expected, actual] = await Promise.all([onHadoop(hadoop, job, folder, theirs), onWindrow(job, folder, ours)]);

  if (job.fails) {
    expect(expected.status, "Hadoop's status").not.toBe(0);
    expect(actual.status).not.toBe(0);
    expect(actual.stderr).toMatch(job.fails);
    return;
  }
  expect(expected.status, expected.log).toBe(0);
  expect(actual.status, actual.stderr).toBe(0);
  expect(await partsIn(ours, job, hadoop)).toEqual(await partsIn(theirs, job, hadoop));
  expect(countsOf(JSON.parse(actual.stdout).actions[0].counters)).toEqual(countsOf(expected.counters));
}

function onHadoop(hadoop, job, folder, output) {
  if (job.args) return hadoop.streaming(argumentsOf(job, folder, output));
  return hadoop.job(propertiesOf(job, folder, output));
}

function onWindrow(job, folder, output) {
  if (job.args) return windrow(["streaming", ...argumentsOf(job, folder, output), "--json"]);
  return windrow(["run", folderWith({ "workflow.xml": workflowOf(job, folder, output) }), "--root", "/", "--json"]);
}

function argumentsOf({ args }, folder, output) {
  const input = args.includes("-input") ? [] : ["-input", "@/in"];
  return [...args, ...input].map((word) => word.replaceAll("@/", `${folder}/`)).concat("-output", output);
}

function propertiesOf({ properties }, folder, output) {
  // Local mode aims at one map, whatever it is told.
  const all = { "mapred.input.dir": "@/in", "mapred.output.dir": output, "mapred.map.tasks": 1, ...properties };
  return Object.fromEntries(
    Object.entries(all).map(([name, value]) => [name, `${value}`.replaceAll("@/", `${folder}/`)]),
  );
}

function workflowOf(job, folder, output) {
  const properties = Object.entries(propertiesOf(job, folder, output)).map(
    ([name, value]) => `<property><name>${name}</name><value><![CDATA[${value}]]></value></property>`,
  );
  return `<workflow-app xmlns="uri:oozie:workflow:1.0" name="differential">
    <start to="job"/>
    <action name="job">
      <map-reduce><configuration>${properties.join("")}</configuration></map-reduce>
      <ok to="end"/><error to="fail"/>
    </action>
    <kill name="fail"><message>\${wf:errorMessage("job")}</message></kill>
    <end name="end"/>
  </workflow-app>`;
}

export async function partsIn(folder, { encoded, leavesNoFolder } = {}, hadoop = undefined) {
  if (leavesNoFolder) return {};
  const parts = Object.entries(filesIn(folder, "latin1")).filter(([name]) => !name.endsWith(".crc"));
  if (!encoded) return Object.fromEntries(parts);
  const decoded = await hadoop.fs(["-text", join(folder, "part*")]);
  expect(decoded.status, decoded.log).toBe(0);
  return { names: parts.map(([name]) => name), text: decoded.stdout.toString("latin1") };
}

/** The record counters, and the job's own. */
function countsOf(counters) {
  const own = Object.entries(counters).filter(([group]) => !/^(org\.apache\.|Shuffle Errors|windrow)/i.test(group));
  const records = RECORD_COUNTERS.map((name) => [name, counters[TASK_COUNTERS]?.[name] ?? 0]);
  return Object.fromEntries([...records, ...own]);
}
