// `oozie.suspend.on.nodes`: a run suspends itself before each node that it names, or with `*` before every one.

import { commaList } from "../../hadoop/configuration.ts";
import { BREAKPOINTS } from "../../oozie/job-properties.ts";
import { suspendRun } from "../runs/control.ts";
import type { OpenRun } from "../runs/open-run.ts";
import { visitsOf } from "../runs/visits.ts";

/**
 * Whether the run is to be held before the node called `name`. Each breakpoint stops a run once. The start, a fork and
 * a join have no step, so they stop it at the next node that has.
 */
export async function stopsBefore(run: OpenRun, name: string): Promise<boolean> {
  const { engine, ref, folder, submission, workflow } = run;
  const wanted = commaList(submission.properties[BREAKPOINTS]);
  if (wanted.length === 0) return false;
  const nodes = await folder.nodes();
  if (nodes.some((node) => node.name === name)) return false;

  const stepless = visitsOf(await folder.record(), workflow, nodes).filter(({ job }) => !job);
  const reached = [...stepless.map((visit) => visit.name), name];
  const spent = await folder.spentBreakpoints(ref.rerun);
  const due = reached.filter((each) => (wanted.includes("*") || wanted.includes(each)) && !spent.includes(each));
  // In this order, a step that dies half way stops the run twice rather than not at all.
  if (due.length > 0) await suspendRun(engine, ref.id);
  await Promise.all(due.map((each) => folder.spendBreakpoint(ref.rerun, each)));
  return folder.isSuspended();
}
