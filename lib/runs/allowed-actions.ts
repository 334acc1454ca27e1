import { refuseIfAny, unsupported } from "../oozie/problems.ts";
import { actionsOf } from "../oozie/workflow.ts";
import { type Submission, workflowOf } from "./submission.ts";

/** Throws a Refusal that names each action whose type is not on the submission's allow-list. */
export async function checkAllowed(submission: Submission): Promise<void> {
  const { allowedActions } = submission;
  if (!allowedActions) return;
  const barred = actionsOf(await workflowOf(submission)).filter(({ type }) => !allowedActions.includes(type));
  const rule = `This server allows only: ${allowedActions.join(", ")}.`;
  refuseIfAny(
    barred.map(({ name, type, at }) => unsupported(at, `action "${name}" is a ${type} action. ${rule}`, "E0723")),
  );
}
