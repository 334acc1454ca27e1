// Every type of action that windrow can run, each loaded when it is first needed.
import { type Problem, unsupported } from "../oozie/problems.ts";
import { didYouMean } from "../oozie/suggestion.ts";
import { type ActionNode, actionsOf, type Workflow } from "../oozie/workflow.ts";
import type { ActionKind } from "./action.ts";
import { checkPaths } from "./check-paths.ts";

const KINDS = new Map<string, () => Promise<ActionKind>>([
  ["java", async () => (await import("./java/index.ts")).java],
  ["map-reduce", async () => (await import("./map-reduce.ts")).mapReduce],
  ["pig", async () => (await import("./pig/index.ts")).pig],
  ["hive", async () => (await import("./hive/index.ts")).hive],
  ["hive2", async () => (await import("./hive/hive2.ts")).hive2],
  ["sub-workflow", async () => (await import("./sub-workflow.ts")).subWorkflow],
  ["fs", async () => (await import("./fs/index.ts")).fs],
  ["shell", async () => (await import("./shell/index.ts")).shell],
  ["distcp", async () => (await import("./distcp/index.ts")).distcp],
  ["email", async () => (await import("./email/index.ts")).email],
  ["ssh", async () => (await import("./ssh/index.ts")).ssh],
  ["git", async () => (await import("./git/index.ts")).git],
]);

export const isBuiltIn = (type: string): boolean => KINDS.has(type);

/** For a type that has passed `checkActions`. */
export function builtInKind(type: string): Promise<ActionKind> {
  const load = KINDS.get(type);
  if (!load) throw new Error(`There is no action type "${type}".`);
  return load();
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
