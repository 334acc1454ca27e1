// Reads workflow.xml into the model.
import { checkWorkflow } from "./check.ts";
import { readParameters } from "./job-properties.ts";
import { invalid, type Problem, refuseIfAny } from "./problems.ts";
import { WORKFLOW_SCHEMAS } from "./schemas.ts";
import type { Transition, Workflow, WorkflowNode } from "./workflow.ts";
import { child, children, childText, type XmlElement } from "./xml/element.ts";
import { parseXml } from "./xml/parse.ts";
import { checkStructure } from "./xml/structure.ts";

/**
 * Throws a DefinitionError with every problem that the file has whatever its properties. `checkSubmission` finds
 * the rest.
 */
export function parseWorkflow(content: Uint8Array | string, file: string): Workflow {
  const { workflow, problems } = readWorkflow(parseXml(content, file));
  refuseIfAny(problems);
  return workflow;
}

/** Makes what it can of a faulty definition, so that later checks can report their problems too. */
export function readWorkflow(element: XmlElement): { workflow: Workflow; problems: Problem[] } {
  const nodes = element.children.flatMap((each) => (each.attributes.name ? (readNode(each) ?? []) : []));
  const workflow: Workflow = {
    name: element.attributes.name ?? "",
    version: element.namespace.replace("uri:oozie:workflow:", ""),
    parameters: readParameters(element),
    global: child(element, "global"),
    start: transition(child(element, "start") ?? element),
    nodes: new Map(nodes.map((node) => [node.name, node])),
    element,
  };
  if (element.name !== "workflow-app") {
    const message = `<${element.name}> is not a workflow, whose outermost element is <workflow-app>.`;
    return { workflow, problems: [invalid(element.at, "E0701", message)] };
  }
  return { workflow, problems: [...checkStructure(element, WORKFLOW_SCHEMAS), ...checkWorkflow(workflow, nodes)] };
}

function readNode(element: XmlElement): WorkflowNode | undefined {
  const { attributes, at } = element;
  const named = { name: attributes.name ?? "", at };
  const exit = (parent: XmlElement, name: string) => transition(child(parent, name) ?? parent);
  switch (element.name) {
    case "action": {
      const body = element.children.find(({ name }) => name !== "ok" && name !== "error") ?? element;
      const retry = {
        max: attributes["retry-max"],
        interval: attributes["retry-interval"],
        policy: attributes["retry-policy"],
      };
      const exits = { ok: exit(element, "ok"), error: exit(element, "error") };
      return { kind: "action", ...named, type: body.name, body, ...exits, retry };
    }
    case "decision": {
      const choice = child(element, "switch") ?? element;
      const cases = children(choice, "case").map((each) => ({ ...transition(each), predicate: each.text.trim() }));
      return { kind: "decision", ...named, cases, default: exit(choice, "default") };
    }
    case "fork":
      return { kind: "fork", ...named, paths: children(element, "path").map((path) => transition(path, "start")) };
    case "join":
      return { kind: "join", ...named, next: transition(element) };
    case "kill":
      return { kind: "kill", ...named, message: childText(element, "message") ?? "" };
    case "end":
      return { kind: "end", ...named };
    default:
      return undefined;
  }
}

/** Goes to "" where the attribute is missing, which the check of the structure reports. */
function transition(element: XmlElement, attribute = "to"): Transition {
  return { to: element.attributes[attribute] ?? "", at: element.at };
}
