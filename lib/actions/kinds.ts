// Every type of action that windrow can run, each loaded when it is first needed.

import { isHcat } from "../hadoop/hcat-uri.ts";
import { canReach } from "../hadoop/root.ts";
import { type Problem, unsupported } from "../oozie/problems.ts";
import { didYouMean } from "../oozie/suggestion.ts";
import { type ActionNode, actionsOf, type Workflow } from "../oozie/workflow.ts";
import { descendants, type XmlElement } from "../oozie/xml/element.ts";
import type { ActionKind } from "./action.ts";

/** What must be known of a type of action without loading it. */
export interface ActionTraits {
  /** It may answer with tasks. Only then does its part of the state machine have the Map states that run them. */
  runsTasks?: boolean;
  /** It runs the file that its property `windrow.job` names, which is bundled at submission. */
  runsJobFile?: boolean;
  /** Its child is a workflow, which gets its configuration as job properties, and is suspended and rerun with it. */
  runsWorkflow?: boolean;
  /** Oozie's server does it with no launcher, so its external status is OK or ERROR. */
  needsNoCluster?: boolean;
}

export const KINDS = new Map<string, ActionTraits & { load(): Promise<ActionKind> }>([
  ["java", { load: async () => (await import("./java/index.ts")).java }],
  ["map-reduce", { load: async () => (await import("./map-reduce.ts")).mapReduce, runsTasks: true, runsJobFile: true }],
  ["pig", { load: async () => (await import("./pig/index.ts")).pig }],
  ["hive", { load: async () => (await import("./hive/index.ts")).hive }],
  ["hive2", { load: async () => (await import("./hive/hive2.ts")).hive2 }],
  ["sub-workflow", { load: async () => (await import("./sub-workflow.ts")).subWorkflow, runsWorkflow: true }],
  ["fs", { load: async () => (await import("./fs/index.ts")).fs, needsNoCluster: true }],
  ["shell", { load: async () => (await import("./shell/index.ts")).shell }],
  ["distcp", { load: async () => (await import("./distcp/index.ts")).distcp }],
  ["email", { load: async () => (await import("./email/index.ts")).email, needsNoCluster: true }],
  ["ssh", { load: async () => (await import("./ssh/index.ts")).ssh, needsNoCluster: true }],
  ["git", { load: async () => (await import("./git/index.ts")).git }],
]);

export const traitsOf = (type: string): ActionTraits => KINDS.get(type) ?? {};

export const isBuiltIn = (type: string): boolean => KINDS.has(type);

/** For a type that has passed `checkActions`. */
export function builtInKind(type: string): Promise<ActionKind> {
  const entry = KINDS.get(type);
  if (!entry) throw new Error(`There is no action type "${type}".`);
  return entry.load();
}

/** What windrow cannot run in the actions of `workflow`. `customTypes` are those that the application supplies. */
export async function checkActions(workflow: Workflow, customTypes: string[] = []): Promise<Problem[]> {
  const check = async (node: ActionNode) => {
    if (customTypes.includes(node.type)) return [];
    if (!KINDS.has(node.type)) return [unknownType(node, customTypes)];
    const kind = await builtInKind(node.type);
    return [...checkPaths(node.body), ...(kind.check?.(node) ?? [])];
  };
  return (await Promise.all(actionsOf(workflow).map(check))).flat();
}

function unknownType({ name, type, body }: ActionNode, customTypes: string[]): Problem {
  const suggestion = didYouMean(type, [...KINDS.keys(), ...customTypes]);
  const advice = suggestion || ` Supply one with defineAction, in actions/${type}.ts beside the workflow.`;
  const message = `action "${name}" is a ${type} action, which windrow cannot run.${advice}`;
  return { ...unsupported(body.at, message, "E0723"), feature: type };
}

/** The paths in an action that are written with a scheme that windrow cannot reach, such as wasb://. */
function checkPaths(body: XmlElement): Problem[] {
  const textPaths = ["file", "archive", "job-xml", "app-path", "destination-uri", body.name === "distcp" && "arg"];
  return descendants(body).flatMap(({ name, text, at, attributes: { path, source, target } }) =>
    [path, source, target, textPaths.includes(name) ? text : undefined].flatMap((written) => {
      const scheme = /^\s*([a-z][a-z\d+.-]*):\/\//i.exec(written ?? "")?.[1];
      if (!scheme || canReach(scheme) || (name === "delete" && isHcat(`${scheme}://`))) return [];
      const message = `windrow cannot reach ${scheme}:// paths. Use an hdfs:// or s3:// path.`;
      return [{ ...unsupported(at, message), feature: `${scheme}://` }];
    }),
  );
}
