// One step of an action. Its record says where it stands, so a step that is repeated gives the same answer again.

import { type NextForMachine, signalError } from "../../asl/protocol.ts";
import type { ActionNode } from "../../oozie/workflow.ts";
import type { Call } from "../engine.ts";
import { notifyNode } from "../runs/notify.ts";
import type { OpenRun } from "../runs/open-run.ts";
import type { NodeRecord } from "../runs/records.ts";
import { type ActionEvent, callAndRecord } from "./action-turn.ts";
import { waitNext } from "./moves.ts";

export async function actionStep(
  run: OpenRun,
  node: ActionNode,
  event: ActionEvent,
  call: Call,
): Promise<NextForMachine> {
  const { folder, ref } = run;
  let record = await folder.node(node.name);
  if (!record) {
    if (await folder.isSuspended()) return { do: "hold" };
    record = await folder.claimNode(firstRecord(run, node.name, node.type, event.state));
    await notifyNode(run, record);
  }
  if (record.ended) return nextAfterAttempt(run, record);
  if (record.state !== event.state) return waitNext(run, record);

  if (record.status !== "RUNNING") {
    if (await folder.isSuspended()) return { do: "hold" };
    if (event.step === "abort" || (record.retryAt ?? 0) > Date.now()) return nextAfterAttempt(run, record);
    const attempt = record.attempt + 1;
    record = { ...record, status: "RUNNING", attempt, job: folder.job(node.name, ref.rerun, attempt) };
    await folder.putNode(record);
    await notifyNode(run, record);
  }

  const outcome = await callAndRecord(run, node, record, event, call);
  return "do" in outcome ? outcome : nextAfterAttempt(run, outcome);
}

export function firstRecord({ folder, ref }: OpenRun, name: string, type: string, state: string): NodeRecord {
  const job = folder.job(name, ref.rerun, 0);
  return {
    name,
    type,
    state,
    job,
    status: "RUNNING",
    started: Date.now(),
    attempt: 0,
    userRetries: 0,
    transientRetries: 0,
  };
}

/** Where an action goes once an attempt is over. */
async function nextAfterAttempt(run: OpenRun, record: NodeRecord): Promise<NextForMachine> {
  const { name, status, errorMessage, retryAt = 0 } = record;
  switch (status) {
    case "OK":
    case "ERROR":
      if (await run.folder.isSuspended()) return { do: "hold" };
      return { do: status === "OK" ? "ok" : "error" };
    case "START_MANUAL":
      return { do: "hold" };
    case "FAILED":
    case "KILLED": {
      const message = `Action "${name}" failed: ${errorMessage}`;
      await run.folder.proposeEnding(run.ref.rerun, { status: "FAILED", node: name, message });
      throw signalError("ended", `Action "${name}" ended as ${status}.`);
    }
    default:
      return waitNext(run, record, Math.max(0, Math.ceil((retryAt - Date.now()) / 1000)));
  }
}
