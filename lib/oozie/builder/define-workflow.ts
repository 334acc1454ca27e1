// Workflows in code: actions and their dependencies in, workflow.xml out.
import { Refusal } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import { readWorkflow } from "../parse.ts";
import type { Workflow } from "../workflow.ts";
import { parseXml } from "../xml/parse.ts";
import { configurationMarkup, type Markup, printXml } from "../xml/print.ts";
import type { Body, Global } from "./bodies.ts";
import { bodyMarkup, markupOf, WORKFLOW_NAMESPACE } from "./body-markup.ts";
import { type Dependency, tasksOf } from "./conditions.ts";
import { type Block, nest } from "./nesting.ts";

export interface WorkflowSpec<Name extends string = string, Handler extends string = string> {
  name: string;
  /** Each with its default, or null if it must be given. */
  parameters?: Record<string, string | null>;
  global?: Global;
  credentials?: Record<string, { type: string; properties?: Properties }>;
  actions: Record<Name, ActionSpec<NoInfer<Name>, NoInfer<Handler>>>;
  /** Actions that run when another has failed. The workflow is killed after them. */
  errorHandlers?: Record<Handler, Body>;
}

export type ActionSpec<Name extends string = string, Handler extends string = string> = Body & {
  /** Left out, the action starts with the workflow. */
  after?: Dependency<Name>[];
  onError?: Handler;
  /** The interval is in minutes. */
  retry?: { max: number; interval?: number; policy?: "periodic" | "exponential" };
  credentials?: string[];
};

export interface DefinedWorkflow {
  /** The text of workflow.xml. */
  xml: string;
  /** What windrow reads from that text. */
  model: Workflow;
}

/** Throws if the result would not be a valid workflow. */
export function defineWorkflow<Name extends string, Handler extends string = never>(
  spec: WorkflowSpec<Name, Handler>,
): DefinedWorkflow {
  const xml = `<?xml version="1.0" encoding="UTF-8"?>\n${printXml(workflowMarkup(spec))}`;
  const { workflow, problems } = readWorkflow(parseXml(xml, "workflow.xml"));
  const faults = problems.filter(({ kind }) => kind === "invalid").map(({ message }) => message);
  if (faults.length > 0) throw new Refusal([`The workflow "${spec.name}" is not valid:`, ...faults].join("\n  "));
  return { xml, model: workflow };
}

function workflowMarkup(spec: WorkflowSpec): Markup {
  const actions = new Map(Object.entries(spec.actions));
  const handlers = Object.entries(spec.errorHandlers ?? {});
  const taken = new Set([...actions.keys(), ...handlers.map(([name]) => name)]);
  const kill = freshName("kill", taken);
  const end = freshName("end", taken);

  const writer = new NodeWriter(taken, (name, next) => actionMarkup(name, actions.get(name), next, kill));
  const tasks = tasksOf(new Map([...actions].map(([name, { after = [] }]) => [name, after])));
  const start = writer.write(nest(tasks), end);
  const message = "${wf:lastErrorNode()} failed: ${wf:errorMessage(wf:lastErrorNode())}";
  return {
    name: "workflow-app",
    attributes: { xmlns: WORKFLOW_NAMESPACE, name: spec.name },
    content: [
      ...preamble(spec),
      { name: "start", attributes: { to: start } },
      ...writer.nodes,
      ...handlers.map(([name, body]) => actionMarkup(name, body, kill, kill)),
      { name: "kill", attributes: { name: kill }, content: [{ name: "message", content: message }] },
      { name: "end", attributes: { name: end } },
    ],
  };
}

function preamble({ parameters = {}, global = {}, credentials = {} }: WorkflowSpec): Markup[] {
  const parameter = ([name, value]: [string, string | null]) =>
    markupOf("property", { name, value: value ?? undefined });
  const credential = Object.entries(credentials).map(([name, { type, properties = {} }]) => ({
    ...configurationMarkup(properties, "credential"),
    attributes: { name, type },
  }));
  const sections = [
    { name: "parameters", content: Object.entries(parameters).map(parameter) },
    markupOf("global", global),
    { name: "credentials", content: credential },
  ];
  return sections.filter(({ content }) => content?.length);
}

function actionMarkup(name: string, action: ActionSpec | undefined, next: string, kill: string): Markup {
  if (!action) throw new Error(`There is no action "${name}".`);
  const { after: _, onError = kill, retry, credentials, ...body } = action;
  return {
    name: "action",
    attributes: {
      name,
      cred: credentials?.join(","),
      "retry-max": retry?.max.toString(),
      "retry-interval": retry?.interval?.toString(),
      "retry-policy": retry?.policy,
    },
    content: [
      bodyMarkup(name, body),
      { name: "ok", attributes: { to: next } },
      { name: "error", attributes: { to: onError } },
    ],
  };
}

/** Takes `wanted`, or a name like it that is not yet taken. */
function freshName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = `${wanted}-${count}`;
  taken.add(name);
  return name;
}

/** Writes from the last node to the first, so that each knows the name of the next. */
class NodeWriter {
  readonly nodes: Markup[] = [];

  constructor(
    private readonly taken: Set<string>,
    private readonly action: (name: string, next: string) => Markup,
  ) {}

  /** Writes `block` so that it leads to `next`, and gives the name of its first node. */
  write(block: Block, next: string): string {
    switch (block.kind) {
      case "action":
        this.nodes.unshift(this.action(block.name, next));
        return block.name;
      case "series":
        return block.blocks.reduceRight((after, each) => this.write(each, after), next);
      case "parallel":
        return this.#fork(block.blocks, next);
      case "decision":
        return this.#decision(block, next);
    }
  }

  #fork(blocks: Block[], next: string): string {
    const name = freshName("fork", this.taken);
    const join = freshName(name.replace("fork", "join"), this.taken);
    this.nodes.unshift({ name: "join", attributes: { name: join, to: next } });
    const paths = blocks
      .toReversed()
      .map((block) => ({ name: "path", attributes: { start: this.write(block, join) } }));
    this.nodes.unshift({ name: "fork", attributes: { name }, content: paths.reverse() });
    return name;
  }

  #decision({ decision, arms }: Extract<Block, { kind: "decision" }>, next: string): string {
    const entries = new Map<number | undefined, string>();
    const entryOf = (branch: number | undefined) => entries.get(branch) ?? next;
    for (const { branches, block } of arms.toReversed()) {
      const entry = this.write(block, entryOf(branches[0]));
      for (const branch of branches) entries.set(branch, entry);
    }
    const cases = decision.cases.map((content, branch) => ({
      name: "case",
      attributes: { to: entryOf(branch) },
      content,
    }));
    const otherwise = { name: "default", attributes: { to: entryOf(cases.length) } };
    const name = freshName(`after-${decision.after}`, this.taken);
    const choice = { name: "switch", content: [...cases, otherwise] };
    this.nodes.unshift({ name: "decision", attributes: { name }, content: [choice] });
    return name;
  }
}
