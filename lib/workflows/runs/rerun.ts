// A rerun is a new execution of a run that has ended. It passes over the nodes whose records it keeps.
import { traitsOf } from "../../actions/kinds.ts";
import { Refusal } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import { resolvePath } from "../../hadoop/root.ts";
import { withoutEmpty } from "../../oozie/properties.ts";
import { START } from "../../oozie/workflow.ts";
import { loadApplication } from "../application/load.ts";
import { checkAllowed } from "../application/server-settings.ts";
import { amendAction, type Submission, sourceOf } from "../application/submission.ts";
import type { Engine } from "../engine.ts";
import { hasEnded, type NodeRecord } from "./records.ts";
import { RunFolder } from "./run-folder.ts";
import { headingOf } from "./submit.ts";

export interface Rerun {
  /** The nodes that keep their outcome: all that succeeded, or those named. */
  skip: "succeeded" | string[];
  /** Laid over the run's job properties. */
  properties?: Properties;
  /** The store path of the application, if it has moved. Either way it is read again, so a mended one is used. */
  application?: string;
  /** Laid over the run's submission. */
  options?: Partial<Submission>;
}

/** Leaves the run in the state PREP, for `startRun`. Throws a Refusal, and changes nothing, if it cannot be rerun. */
export async function rerunRun(engine: Engine, id: string, rerun: Rerun): Promise<void> {
  const folder = new RunFolder(engine, id);
  const record = await folder.record();
  if (!hasEnded(record)) throw new Refusal(`${id} has not ended, so it cannot be rerun. Kill it first.`, "E0805");

  const submission = { ...(await reload(engine, await folder.submission(), rerun)), ...rerun.options };
  await checkAllowed(submission);
  const nodes = await folder.nodes();
  const kept = await keptNodes(submission, nodes, rerun.skip);
  const number = record.rerun + 1;
  if (!(await folder.claimRerun(number))) throw new Refusal(`Someone else is rerunning ${id}.`, "E0805");

  const forgotten = nodes.map(({ name }) => name).filter((name) => !kept.includes(name));
  const failedChildren = rerun.skip === "succeeded" ? await failedChildrenOf(engine, nodes) : undefined;
  await folder.reset({ ...submission, failedChildren }, forgotten);
  await folder.putRecord({ id, ...headingOf(submission), status: "PREP", rerun: number, created: record.created });
}

async function reload(engine: Engine, before: Submission, rerun: Rerun): Promise<Submission> {
  const { root } = before;
  const { file } = sourceOf(before);
  const properties = withoutEmpty(rerun.properties ?? {});
  if (!file) return amendAction(before, rerun.properties ?? {});
  const path = rerun.application ?? resolvePath(root, file);
  const unchanged = Object.entries(before.properties).filter(([name]) => !Object.hasOwn(properties, name));
  const literal = Object.fromEntries(unchanged);
  return { ...before, ...(await loadApplication(engine, path, { root, properties, literal })) };
}

async function failedChildrenOf(engine: Engine, nodes: NodeRecord[]): Promise<Submission["failedChildren"]> {
  const children: Submission["failedChildren"] = {};
  for (const { name, type, status, externalId } of nodes) {
    if (!traitsOf(type).runsWorkflow || status === "OK" || !externalId) continue;
    const child = await new RunFolder(engine, externalId).findRecord();
    if (child && hasEnded(child)) children[name] = { id: child.id, rerun: child.rerun };
  }
  return children;
}

async function keptNodes(submission: Submission, nodes: NodeRecord[], skip: Rerun["skip"]): Promise<string[]> {
  if (skip === "succeeded") return nodes.filter(({ status }) => status === "OK").map(({ name }) => name);

  const workflow = await sourceOf(submission).workflow();
  for (const name of skip) {
    const kind = workflow.nodes.get(name)?.kind;
    // Oozie's users list these too. They do no work, and have no record.
    if (name === START || kind === "fork" || kind === "join") continue;
    const status = nodes.find((node) => node.name === name)?.status;
    if (!status) throw new Refusal(`"${name}" cannot be skipped: the run never came to such a node.`, "E0807");
    if (status !== "OK" && status !== "ERROR") {
      throw new Refusal(`"${name}" cannot be skipped: it did not finish, but ended as ${status}.`, "E0806");
    }
  }
  return skip;
}
