// All that a run needs to know, fixed when it is submitted.
import * as v from "valibot";
import type { LiteralAction } from "../../actions/action.ts";
import { Root } from "../../hadoop/root.ts";
import { CacheFile } from "../../mapreduce/job.ts";
import { Sla } from "../../oozie/sla-record.ts";
import type { Workflow, WorkflowNode } from "../../oozie/workflow.ts";
import type { XmlElement } from "../../oozie/xml/element.ts";

const Texts = v.record(v.string(), v.string());

const WorkflowSource = v.object({
  kind: v.literal("workflow"),
  xml: v.string(),
  /** What messages call the definition. */
  file: v.string(),
  /** The application's folder, as a Hadoop path. */
  folder: v.string(),
  /** From config-default.xml. */
  defaults: Texts,
  /** The store path of the bundle for each type that `defineAction` supplies. */
  customActions: Texts,
});
export type WorkflowSource = v.InferOutput<typeof WorkflowSource>;

const ActionSource = v.object({
  kind: v.literal("action"),
  type: v.string(),
  elements: v.array(v.tuple([v.string(), v.string()])),
  properties: Texts,
  files: v.array(CacheFile),
  classpath: v.array(v.string()),
});
type ActionSource = v.InferOutput<typeof ActionSource>;

/** How a run is to behave, whatever it runs. A sub-workflow inherits them. */
export const RunOptions = v.object({
  /** What a job does when its output exists, or is being written. By default it refuses. */
  output: v.optional(v.picklist(["refuse", "replace", "queue-and-replace"])),
  /** Whether someone will take the run up again, if an action suspends it or its process dies. If not, it fails. */
  resumable: v.optional(v.boolean()),
  /** The only types of action that it may have. By default, any. */
  allowedActions: v.optional(v.array(v.string())),
  /** The queue and event settings of the server that it was submitted to, which its own properties cannot change. */
  site: v.optional(Texts),
  /** How many tasks of one job run at once. */
  workers: v.optional(v.number()),
  /** Properties that every action's configuration starts from, and ends with. */
  baseline: v.optional(Texts),
  overrides: v.optional(Texts),
});
export type RunOptions = v.InferOutput<typeof RunOptions>;

export const Submission = v.object({
  name: v.string(),
  source: v.variant("kind", [WorkflowSource, ActionSource]),
  root: Root,
  /** The job properties, with references between them expanded. */
  properties: Texts,
  /** `oozie.wf.application.path` as its submitter wrote it. In `properties` it says where the application was found. */
  declaredPath: v.optional(v.string()),
  /** For each job file that was bundled at submission, the store path of its bundle. */
  bundles: Texts,
  /** The id of the run, or of the coordinator's action, that started this one. */
  parent: v.optional(v.string()),
  /** In a rerun of what failed: for each sub-workflow action, the run that it takes up again, as that had ended. */
  failedChildren: v.optional(v.record(v.string(), v.object({ id: v.string(), rerun: v.number() }))),
  /** The workflow's own, and those of its actions. */
  slas: v.optional(v.array(v.object({ node: v.optional(v.string()), sla: Sla }))),
  ...RunOptions.entries,
});
export type Submission = v.InferOutput<typeof Submission>;

export function actionSubmission(action: LiteralAction, root: Root): Submission {
  const { name, type = "map-reduce", elements = [], properties, files = [], classpath = [] } = action;
  return {
    name,
    source: { kind: "action", type, elements, properties, files, classpath },
    root: action.root ?? root,
    properties: { "user.name": (action.root ?? root).user },
    bundles: {},
  };
}

export async function workflowOf({ source }: Submission): Promise<Workflow> {
  if (source.kind === "action") return oneActionWorkflow(source);
  const { parseWorkflow } = await import("../../oozie/parse.ts");
  return parseWorkflow(source.xml, source.file);
}

/** Its action is named after its type, so that all jobs of one type share a state machine. */
function oneActionWorkflow({ type, elements }: ActionSource): Workflow {
  const at = { file: "the command line", line: 1, column: 1 };
  const element = (name: string, text = "", children: XmlElement[] = []): XmlElement => {
    return { name, text, children, namespace: "", attributes: {}, at, textAt: at, attributesAt: {} };
  };
  const body = element(
    type,
    "",
    elements.map(([name, text]) => element(name, text)),
  );
  const nodes: WorkflowNode[] = [
    { kind: "action", name: type, type, body, ok: { to: "end", at }, error: { to: "fail", at }, retry: {}, at },
    { kind: "kill", name: "fail", message: "${wf:errorMessage(wf:lastErrorNode())}", at },
    { kind: "end", name: "end", at },
  ];
  return {
    name: type,
    version: "1.0",
    parameters: [],
    start: { to: type, at },
    nodes: new Map(nodes.map((node) => [node.name, node])),
    element: element("workflow-app"),
  };
}
