// Workflow runs and their actions in Oozie's JSON.
import { formatProperties } from "../../oozie/properties.ts";
import type { NodeRecord, RunRecord } from "../../workflows/runs/records.ts";
import type { Visit } from "../../workflows/runs/visits.ts";
import type { Call } from "./call.ts";
import { consoleUrl, dateWriter } from "./fields.ts";
import { lastModified } from "./filter.ts";

export function workflowJson(request: Call, run: RunRecord) {
  const date = dateWriter(request);
  return {
    id: run.id,
    appName: run.name,
    appPath: run.appPath,
    externalId: run.externalId,
    parentId: run.parent,
    status: run.status,
    message: run.message,
    run: run.rerun,
    user: run.user,
    group: run.acl,
    acl: run.acl,
    createdTime: date(run.created),
    startTime: date(run.started),
    lastModTime: date(lastModified(run)),
    endTime: date(run.ended),
    consoleUrl: consoleUrl(request, run.id),
    conf: undefined,
    actions: [],
    toString: `Workflow id[${run.id}] status[${run.status}]`,
  };
}

const EXTERNAL_STATUSES: Partial<Record<NodeRecord["status"], string>> = {
  RUNNING: "RUNNING",
  OK: "SUCCEEDED",
  KILLED: "KILLED",
};

export function actionJson(request: Call, { id }: { id: string }, visit: Visit) {
  const date = dateWriter(request);
  const { name, status, data, counters } = visit;
  return {
    id: `${id}@${name}`,
    name,
    type: visit.type,
    status,
    transition: visit.transition,
    startTime: date(visit.started),
    endTime: date(visit.ended),
    retries: visit.transientRetries ?? 0,
    userRetryCount: visit.userRetries ?? 0,
    errorCode: visit.errorCode,
    errorMessage: visit.errorMessage,
    externalId: visit.externalId ?? "-",
    externalStatus: EXTERNAL_STATUSES[status] ?? "FAILED/KILLED",
    externalChildIDs: visit.externalId,
    data: data && formatProperties(data),
    stats: counters && JSON.stringify(counters),
    conf: undefined,
    trackerUri: "-",
    consoleUrl: consoleUrl(request, id),
    toString: `Action name[${name}] status[${status}]`,
  };
}
