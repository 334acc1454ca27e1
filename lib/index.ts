// The package's public API. What is exported here is kept working in every later release.

export type { ActionCall, ActionData, ActionElement, CustomAction } from "./actions/custom/define-action.ts";
export { defineAction } from "./actions/custom/define-action.ts";
export type { ActionSpec, DefinedWorkflow, WorkflowSpec } from "./oozie/builder/define-workflow.ts";
export { defineWorkflow } from "./oozie/builder/define-workflow.ts";
export type { Input, Output } from "./programs/typescript/define-formats.ts";
export type { Context, Emit, Job, JobWithInputs, Key, MapContext, Value } from "./programs/typescript/define-job.ts";
export { defineJob } from "./programs/typescript/define-job.ts";
