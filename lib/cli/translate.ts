import { checkActions } from "../actions/kinds.ts";
import { compile } from "../asl/compile.ts";
import { findTarget } from "../client/target.ts";
import { Refusal } from "../errors.ts";
import { checkForkRules } from "../oozie/check.ts";
import { refuseIfAny } from "../oozie/problems.ts";
import type { Workflow } from "../oozie/workflow.ts";
import { openStore } from "../store/open.ts";
import { commandLinePath } from "../store/paths.ts";
import { isCodeFile } from "../workflows/application/code-bundles.ts";
import { readApplication } from "../workflows/application/load.ts";
import { actionSubmission, sourceOf } from "../workflows/application/submission.ts";
import type { CommandOptions } from "./command-options.ts";

const FORMATS = {
  asl: async (workflow: Workflow) => JSON.stringify(compile(workflow, "windrow-step"), null, 2),
  mermaid: async (workflow: Workflow) => (await import("../oozie/drawing/mermaid.ts")).drawMermaid(workflow),
  svg: async (workflow: Workflow) => (await import("../oozie/drawing/svg.ts")).drawSvg(workflow),
};

type TranslateOptions = CommandOptions & { format: keyof typeof FORMATS };

export async function translate(target: string, options: TranslateOptions): Promise<void> {
  const workflow = await (isCodeFile(target) ? jobWorkflow(target) : applicationWorkflow(target, options));
  console.log((await FORMATS[options.format](workflow)).trimEnd());
}

async function jobWorkflow(target: string): Promise<Workflow> {
  if (!(await openStore().stat(commandLinePath(target)))) throw new Refusal(`${target} does not exist.`);
  return sourceOf(actionSubmission({ name: target, properties: {} }, { folder: "/", user: "" })).workflow();
}

/** Variables get their values at run time, so none need have one here. What cannot run can still be drawn. */
async function applicationWorkflow(typed: string, options: TranslateOptions): Promise<Workflow> {
  const store = openStore();
  const { path, properties } = await findTarget(store, typed, options);
  const { workflow, defaults, customActions } = await readApplication(store, path);
  if (options.format === "asl") {
    const forkProblems = checkForkRules(workflow, { ...defaults, ...properties });
    refuseIfAny([...forkProblems, ...(await checkActions(workflow, Object.keys(customActions)))]);
  }
  return workflow;
}
