// The API of "windrow/cdk". What is exported here is kept working in every later release.
export type { UploadProps, WindrowProps, WorkflowProps } from "./props.ts";
export { Windrow } from "./windrow.ts";
export type { Workflow } from "./workflow.ts";
