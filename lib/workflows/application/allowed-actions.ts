import { isBuiltIn } from "../../actions/kinds.ts";
import { refuseIfAny, unsupported } from "../../oozie/problems.ts";
import { type ActionNode, actionsOf } from "../../oozie/workflow.ts";
import { type Submission, sourceOf } from "./submission.ts";

/** Throws a Refusal that names each action whose type is not on the submission's allow-list. */
export async function checkAllowed(submission: Submission): Promise<void> {
  const { allowedActions } = submission;
  if (!allowedActions) return;
  const source = sourceOf(submission);
  // To allow "fs" is not to allow the code of an application that supplies an "fs" of its own.
  const isImpostor = (type: string) => isBuiltIn(type) && type in source.customActions;
  const problemOf = ({ name, type, at }: ActionNode) => {
    if (allowedActions.includes(type) && !isImpostor(type)) return [];
    const what = isImpostor(type) ? `the application's own ${type}` : `a ${type}`;
    const message = `action "${name}" is ${what} action. This server allows only: ${allowedActions.join(", ")}.`;
    return [unsupported(at, message, "E0723")];
  };
  refuseIfAny(actionsOf(await source.workflow()).flatMap(problemOf));
}
