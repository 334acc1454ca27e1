// Showing and changing one job.

import { Refusal } from "../../errors.ts";
import { splitId } from "../../workflows/runs/ids.ts";
import { checkMayChange } from "./access.ts";
import { audit } from "./audit.ts";
import { type Call, json, type Reply, text } from "./call.ts";
import { jmsViews } from "./jms.ts";
import type { OozieJobKind } from "./kind.ts";
import { kindOfId } from "./kinds.ts";
import { logViews } from "./logs.ts";
import { chosen, isSet } from "./parameters.ts";

export function showJob(call: Call): Promise<Reply> {
  const subject = splitId(call.id);
  const kind = kindOfId(subject.id);
  return chosen(call, "show", { ...kind.views, ...logViews(kind), ...jmsViews(kind) }, "info")(call, subject);
}

export async function changeJob(call: Call): Promise<Reply> {
  const { service, user } = call;
  const { id, action } = splitId(call.id);
  const kind = kindOfId(id);
  if (action !== undefined) throw new Refusal(`${id}@${action} is an action. Give the id of its job.`, "E0303");
  await checkMayChange(service.settings, user, await kind.find(service, id));
  const result = await operate(call, kind, id);
  return result === undefined ? text("") : json(result);
}

/** Does what the parameter `action` says, and records who asked. */
export async function operate(call: Call, kind: OozieJobKind, id: string): Promise<unknown> {
  const time = Date.now();
  const operation = call.query.get("action") ?? "";
  if (call.query.get("scope") && !kind.scopedOperations?.includes(operation)) {
    throw new Refusal(`action=${operation} would apply to the whole of ${id}, and takes no scope.`, "E0303");
  }
  const isDryRun = isSet(call, "dryrun");
  if (isDryRun && operation !== "update") throw new Refusal(`action=${operation} has no dry run.`, "E0303");
  const result = await chosen(call, "action", kind.operations)(call, id);
  if (!isDryRun) await audit(call.service.engine, id, { time, user: call.user, operation });
  return result;
}
