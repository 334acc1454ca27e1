// Writes workflows in a few lines, and runs them on an engine.
import { randomUUID } from "node:crypto";
import { isS3, splitS3 } from "../../lib/store/paths.ts";
import { loadApplication } from "../../lib/workflows/application/load.ts";
import { uploadFile } from "../../lib/workflows/application/upload.ts";
import { watchRun } from "../../lib/workflows/runs/control.ts";
import { hasEnded } from "../../lib/workflows/runs/records.ts";
import { RunFolder } from "../../lib/workflows/runs/run-folder.ts";
import { startRun, submitRun } from "../../lib/workflows/runs/submit.ts";
import { folderWith } from "./folders.ts";

/** Starts at the first of `nodes`, and adds a kill node "fail" and an end node "end". `head` goes before the start. */
export function workflowXml(nodes, head = "") {
  const [, first] = /name="([^"]+)"/.exec(nodes[0]);
  return `<workflow-app xmlns="uri:oozie:workflow:1.0" name="test">${head}
    <start to="${first}"/>
    ${nodes.join("\n")}
    <kill name="fail"><message>\${wf:lastErrorNode()}: \${wf:errorMessage(wf:lastErrorNode())}</message></kill>
    <end name="end"/>
  </workflow-app>`;
}

export const action = (name, body, { ok = "end", error = "fail", attributes = "" } = {}) =>
  `<action name="${name}" ${attributes}>${body}<ok to="${ok}"/><error to="${error}"/></action>`;

export function configuration(properties) {
  const entries = Object.entries(properties).map(([name, value]) => `<name>${name}</name><value>${value}</value>`);
  return `<configuration>${entries.map((entry) => `<property>${entry}</property>`).join("")}</configuration>`;
}

/** A map-reduce body that runs job.ts from /in to /out, unless `properties` say otherwise. */
export function mapReduce(properties = {}, before = "", after = "") {
  const all = { "windrow.job": "job.ts", "mapred.input.dir": "/in", "mapred.output.dir": "/out", ...properties };
  return `<map-reduce>${before}${configuration(all)}${after}</map-reduce>`;
}

export const jobFile = (members) => `import { defineJob } from "windrow";\nexport default defineJob({ ${members} });\n`;

export const WORD_COUNT = jobFile(`
  map(line, emit) { for (const word of line.split(" ")) emit(word, 1); },
  combine: (a, b) => a + b,
`);

const newRoot = ({ home }) => (isS3(home) ? `s3://${splitS3(home).bucket}/roots/${randomUUID()}` : folderWith());

/** Submits the application made of `files`, with `data` in its root. */
export async function submit(
  engine,
  files,
  { data = {}, properties = {}, root: folder = newRoot(engine), ...options } = {},
) {
  for (const [name, text] of Object.entries(data)) await engine.store.put(`${folder}/${name}`, Buffer.from(text));
  const application = await uploadFile(engine, folderWith(files));
  const submission = await loadApplication(engine, application, { root: { folder, user: "tester" }, properties });
  const id = await submitRun(engine, { ...submission, ...options });
  const records = new RunFolder(engine, id);
  const read = async (name) => (await engine.store.get(`${folder}/${name}`))?.toString();

  /** Waits for the end. `nodes` has the record of each action and decision, by name. */
  async function finished(watcher = engine) {
    let run;
    do run = await watchRun(watcher, id, 1000);
    while (!hasEnded(run));
    const nodes = Object.fromEntries((await records.nodes()).map((node) => [node.name, node]));
    return { ...run, nodes, root: folder, read };
  }
  return { id, root: folder, records, read, finished };
}

export async function runToEnd(engine, files, options = {}) {
  const { id, finished } = await submit(engine, files, options);
  await startRun(engine, id);
  return finished();
}

/** The file actions/TYPE.ts of an action whose `run(call)` has this body. */
export const actionFile = (body) =>
  `import { defineAction } from "windrow";\nexport default defineAction({ async run(call) {\n${body}\n} });\n`;

export const customBody = (type, content = "") => `<${type} xmlns="uri:test:${type}:0.1">${content}</${type}>`;
