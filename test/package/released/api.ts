// A user's file, written for 0.1.0. It must type-check against every later release.
import { App, Duration, Stack } from "aws-cdk-lib";
import { defineAction, defineJob, defineWorkflow, type Emit } from "windrow";
import { Windrow, type Workflow } from "windrow/cdk";
import { runJob } from "windrow/testing";

const longest = defineJob<[string, number], string>({
  map(line, emit, context) {
    context.count("lines", context.file, 1);
    emit([context.properties.day ?? context.sideFile("day"), context.offset], line);
  },
  combine: (a, b) => (a.length < b.length ? b : a),
  reduce: async ([day], lines, emit) => emit(day, [...lines]),
  order: "total",
  reducers: 2,
  properties: { day: "monday" },
});

defineJob({
  inputs: { people: { format: "csv", columns: { id: "integer", name: "string?" } } },
  output: { format: "parquet", codec: "zstd" },
  outputs: { nameless: "jsonl" },
  map: { people: ({ id, name }, emit: Emit<number, string | null>) => emit(id, name) },
  reduce: (id, _names, _emit, context) => context.emitTo("nameless", { id }),
});

// @ts-expect-error A line is text, so the types are not `any`.
defineJob({ map: (line, emit) => emit(line.toFixed()) });

defineAction({
  async run(call) {
    if (!call.text("url")) throw call.error("transient", "URL001", `${call.name} of ${call.runId} has no URL.`);
    return { path: call.path("out"), attempt: call.attempt };
  },
});

export const xml: string = defineWorkflow({
  name: "nightly",
  parameters: { day: null },
  actions: {
    clean: { fs: { commands: [{ delete: "/out" }] } },
    count: { after: ["clean"], shell: { exec: "count.sh", captureOutput: true }, onError: "warn" },
  },
  errorHandlers: { warn: { email: { to: "ops@example.com", subject: "failed", body: "" } } },
}).xml;

const windrow = new Windrow(new Stack(new App(), "Jobs"), "Windrow", {
  java: true,
  queues: { reports: 20 },
  monitoring: false,
  timeout: Duration.minutes(5),
});
windrow.allowReading(windrow.bucket);
windrow.allowWriting(windrow.bucket);
const logs: Workflow = windrow.addWorkflow("Logs", { app: "apps/logs", properties: { day: "monday" } });
logs.onUpload({ prefix: "incoming/", suffix: ".gz", output: "results/" });
const nightly = windrow.addCoordinator("Nightly", { app: "apps/nightly", properties: { day: "monday" } });
export const arns: string[] = [
  logs.stateMachine.stateMachineArn,
  logs.startFunction.functionArn,
  nightly.tickFunction.functionArn,
];

export const lines: Promise<string[]> = runJob(longest, ["a"], { properties: {} }).then((result) => result.lines);
