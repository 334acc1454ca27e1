// The sub-workflow action: starts another workflow as a run of its own, and waits for it.
import { UserError } from "../errors.ts";
import { unsupported } from "../oozie/problems.ts";
import { child, childText } from "../oozie/xml/element.ts";
import type { ActionKind } from "./action.ts";
import { ActionError } from "./action-error.ts";

const DEPTH = "oozie.action.subworkflow.depth";
const MAX_DEPTH = 50;

/** A short child is waited for in the step that starts it. */
const WATCH_MILLISECONDS = 5000;

export const subWorkflow: ActionKind = {
  errorCode: "SUBWF002",

  check({ name, body }) {
    const server = child(body, "oozie");
    return server ? [unsupported(server.at, `action "${name}" runs on another Oozie server. Remove <oozie>.`)] : [];
  },

  async start({ body, run, children, configuration }) {
    const depth = (Number(run.properties[DEPTH]) || 0) + 1;
    if (depth > MAX_DEPTH) {
      throw new ActionError("error", "SUBWF001", `Sub-workflows are nested more than ${MAX_DEPTH} deep.`);
    }
    const path = childText(body, "app-path") ?? "";
    const id = await children.startWorkflow("workflow", path, {
      ...(child(body, "propagate-configuration") ? run.properties : {}),
      ...(await configuration()),
      "oozie.wf.parent.id": run.id,
      [DEPTH]: String(depth),
    });

    const { status, message } = await children.watch(id, WATCH_MILLISECONDS);
    if (status === "SUCCEEDED") return { do: "finish" };
    if (status === "KILLED" || status === "FAILED") throw new UserError(message || `${path} ended as ${status}.`);
    return { do: "wait" };
  },
};
