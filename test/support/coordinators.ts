// Writes coordinators in a few lines, and ticks them by a clock that the test sets.
import { coordinatorInfo, readActions } from "../../lib/coordinators/info.ts";
import { loadCoordinator } from "../../lib/coordinators/load.ts";
import { submitCoordinator } from "../../lib/coordinators/submit.ts";
import { tick } from "../../lib/coordinators/tick.ts";
import { fileStore } from "../../lib/store/files.ts";
import { closeRun } from "../../lib/workflows/runs/close.ts";
import { openRun } from "../../lib/workflows/runs/open-run.ts";
import { RunFolder } from "../../lib/workflows/runs/run-folder.ts";
import { folderWith } from "./folders.ts";
import { configuration } from "./workflows.ts";

export const NO_OP = `<workflow-app xmlns="uri:oozie:workflow:1.0" name="no-op">
  <start to="end"/><end name="end"/>
</workflow-app>`;

/** So many hours after the usual start. */
export const hour = (count) => Date.parse("2020-01-01T00:00Z") + count * 3_600_000;

/** Hourly, with three actions, unless the attributes say otherwise. `body` goes between the controls and the action. */
export function coordinatorXml({ controls = {}, body = "", conf, sla = "", app = "workflow.xml", ...given } = {}) {
  const usual = {
    name: "test",
    frequency: "60",
    start: "2020-01-01T00:00Z",
    end: "2020-01-01T03:00Z",
    timezone: "UTC",
  };
  const attributes = Object.entries({ ...usual, ...given }).map(([name, value]) => `${name}="${value}"`);
  const settings = ["timeout", "concurrency", "execution", "throttle"]
    .filter((name) => name in controls)
    .map((name) => `<${name}>${controls[name]}</${name}>`);
  return `<coordinator-app xmlns="uri:oozie:coordinator:0.5" ${attributes.join(" ")}>
    <controls>${settings.join("")}</controls>${body}
    <action><workflow><app-path>${app}</app-path>${conf ? configuration(conf) : ""}</workflow>${sla}</action>
  </coordinator-app>`;
}

/** Hourly, at /NAME/HOUR. */
export const dataset = (name, { template = `/${name}/\${HOUR}`, flag, start = "2020-01-01T00:00Z" } = {}) =>
  `<dataset name="${name}" frequency="60" initial-instance="${start}" timezone="UTC">
    <uri-template>${template}</uri-template>${flag === undefined ? "" : `<done-flag>${flag}</done-flag>`}
  </dataset>`;

/** Has the name of its dataset. `first` and `last` are calls such as "current(0)". */
export function dataIn(name, first = "current(0)", last = undefined) {
  const element = (tag, call) => `<${tag}>\${coord:${call}}</${tag}>`;
  const content = last ? element("start-instance", first) + element("end-instance", last) : element("instance", first);
  return `<data-in name="${name}" dataset="${name}">${content}</data-in>`;
}

export const waitingFor = (datasets, events) =>
  `<datasets>${datasets}</datasets><input-events>${events}</input-events>`;

export const slaXml = (terms) =>
  `<info xmlns="uri:oozie:sla:0.2">${Object.entries(terms)
    .map(([name, text]) => `<${name}>${text}</${name}>`)
    .join("")}</info>`;

/** An engine that executes nothing: a run goes on until the test ends it. `started` has their ids, in order. */
export function stillEngine(store = fileStore) {
  const started = [];
  return {
    store,
    home: folderWith(),
    functions: { step: "step", node: "node" },
    outbox: { settings: {}, send: async () => {} },
    started,
    prepare: async ({ id }) => ({
      owner: { kind: "execution", arn: id },
      start: async () => void (started.includes(id) || started.push(id)),
    }),
    watch: async () => "running",
    stop: async () => {},
    wake: async () => {},
  };
}

/** Submits a coordinator whose folder, with `files` in it, is also its root. */
export async function submit(definition = {}, files = {}, engine = stillEngine()) {
  const folder = folderWith({ "coordinator.xml": coordinatorXml(definition), "workflow.xml": NO_OP, ...files });
  const id = await submitCoordinator(engine, await loadCoordinator(engine, folder, { root: { folder, user: "u" } }));
  return { ...handleOn(engine, id), folder, put: (path) => fileStore.put(`${folder}/${path}`, Buffer.alloc(0)) };
}

export function handleOn(engine, id) {
  let clock = hour(100);
  const actions = async () => readActions(engine, await coordinatorInfo(engine, id));
  const statuses = async () => (await actions()).map(({ status }) => status).join(" ");
  const runOf = async (number) => (await actions())[number - 1].run;
  const end = async (run, status = "SUCCEEDED") =>
    closeRun(await openRun(engine, { home: engine.home, id: run, rerun: 0 }), { status });
  return {
    engine,
    id,
    actions,
    statuses,
    runOf,
    end,
    status: async () => (await coordinatorInfo(engine, id, clock)).status,
    propertiesOf: async (number) => (await new RunFolder(engine, await runOf(number)).submission()).properties,
    /** Ticks at `time`, or else at that of the last tick, and gives the statuses. */
    async tick(time = clock) {
      clock = time;
      await tick(engine, id, time);
      return statuses();
    },
    /** Ends the workflow of an action, and ticks. */
    async finish(number, status = "SUCCEEDED") {
      await end(await runOf(number), status);
      return this.tick();
    },
  };
}

/** What examples/coordinator writes, counted from its logs. */
export const EXAMPLE_REPORTS = Object.fromEntries(
  Object.entries({
    "00/errors": "404\t1\n",
    "00/pages": "/\t2\n/hay\t1\n/straw\t1\n",
    "02/errors": "404\t1\n500\t2\n",
    "02/pages": "/hay\t3\n/silage\t1\n",
  }).flatMap(([folder, text]) => [
    [`2024-03-01/${folder}/_SUCCESS`, ""],
    [`2024-03-01/${folder}/part-r-00000`, text],
  ]),
);
