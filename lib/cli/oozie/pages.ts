// What `windrow job` and `windrow jobs` print of each kind of job and action.
import { type Column, form, type Printout, RULER, rowsOf, table } from "./printing.ts";

interface Layout {
  /** The first line's label, and the field with the id. */
  title: [string, string];
  labels: Record<string, string>;
  /** The field with a list, its columns, and the lines above them. */
  list?: [string, Column[], string[]?];
}

const WORKFLOWS: Column[] = [
  ["Job ID", "id", 41],
  ["App Name", "appName", 13],
  ["Status", "status", 10],
  ["User", "user", 10],
  ["Group", "group", 10],
  ["Started", "startTime", 24],
  ["Ended", "endTime", 24],
  ["Run", "run"],
  ["Created", "createdTime"],
  ["App Path", "appPath"],
];

const COORDINATORS: Column[] = [
  ["Job ID", "coordJobId", 41],
  ["App Name", "coordJobName", 15],
  ["Status", "status", 10],
  ["Freq", "frequency", 5],
  ["Unit", "timeUnit", 13],
  ["Started", "startTime", 24],
  ["Next Materialized", "nextMaterializedTime", 24],
  ["User", "user"],
  ["Time Zone", "timeZone"],
  ["App Path", "coordJobPath"],
];

const BUNDLES: Column[] = [
  ["Job ID", "bundleJobId", 41],
  ["Bundle Name", "bundleJobName", 15],
  ["Status", "status", 10],
  ["Kickoff", "kickoffTime", 21],
  ["Created", "createdTime", 21],
  ["User", "user", 13],
  ["Group", "group", 13],
  ["Bundle Path", "bundleJobPath"],
];

const WORKFLOW_ACTIONS: Column[] = [
  ["ID", "id", 78],
  ["Status", "status", 10],
  ["Ext ID", "externalId", 23],
  ["Ext Status", "externalStatus", 11],
  ["Err Code", "errorCode", 10],
  ["Error Message", "errorMessage"],
  ["Type", "type"],
  ["Retries", "userRetryCount"],
  ["Started", "startTime"],
  ["Ended", "endTime"],
];

const COORDINATOR_ACTIONS: Column[] = [
  ["ID", "id", 43],
  ["Status", "status", 10],
  ["Ext ID", "externalId", 37],
  ["Err Code", "errorCode", 10],
  ["Created", "createdTime", 21],
  ["Nominal Time", "nominalTime", 21],
  ["Error Message", "errorMessage"],
  ["Missing Dependencies", "missingDependencies"],
];

const BULK: Column[] = [
  ["Bundle Name", "bundleJobName", 13],
  ["Bundle ID", "bundleJobId", 38],
  ["Coord Name", "coordJobName", 13],
  ["Coord Action ID", "id", 41],
  ["Status", "status", 10],
  ["External ID", "externalId", 38],
  ["Created Time", "createdTime", 21],
  ["Error Message", "errorMessage", 38],
];

/** By how an id ends. A label's spaces at the end are Oozie's. */
const LAYOUTS: Record<string, Layout> = {
  W: {
    title: ["Job ID ", "id"],
    labels: {
      "Workflow Name": "appName",
      "App Path": "appPath",
      Status: "status",
      Run: "run",
      User: "user",
      Group: "group",
      Created: "createdTime",
      Started: "startTime",
      "Last Modified": "lastModTime",
      Ended: "endTime",
      "CoordAction ID": "parentId",
      Message: "message",
    },
    list: ["actions", WORKFLOW_ACTIONS, ["", "Actions"]],
  },
  "W@": {
    title: ["ID ", "id"],
    labels: {
      "Console URL": "consoleUrl",
      "Error Code": "errorCode",
      "Error Message": "errorMessage",
      "External ID": "externalId",
      "External Status   ": "externalStatus",
      Name: "name",
      Retries: "userRetryCount",
      Type: "type",
      Started: "startTime",
      Status: "status",
      Ended: "endTime",
      "External Stats": "stats",
    },
  },
  C: {
    title: ["Job ID ", "coordJobId"],
    labels: {
      "Job Name": "coordJobName",
      "App Path": "coordJobPath",
      Status: "status",
      "Start Time": "startTime",
      "End Time": "endTime",
      "Pause Time": "pauseTime",
      "Concurrency ": "concurrency",
    },
    list: ["actions", COORDINATOR_ACTIONS],
  },
  "C@": {
    title: ["ID ", "id"],
    labels: {
      "Action Number": "actionNumber",
      "Error Code": "errorCode",
      "Error Message": "errorMessage",
      "External ID": "externalId",
      "Job ID": "coordJobId",
      Created: "createdTime",
      "Nominal Time": "nominalTime",
      Status: "status",
      "Missing Dependencies ": "missingDependencies",
    },
  },
  B: {
    title: ["Job ID ", "bundleJobId"],
    labels: { "Job Name ": "bundleJobName", "App Path": "bundleJobPath", Status: "status", Kickoff: "kickoffTime" },
    list: ["bundleCoordJobs", COORDINATORS],
  },
};

export function describeJob(id: string): Printout {
  return (fields, style) => {
    const layout = LAYOUTS[/-([WCB](?:@|$))/.exec(id)?.[1] ?? ""];
    if (!layout) return JSON.stringify(fields);
    const [label, idField] = layout.title;
    const head = [...form(fields, { [label]: idField }, style), RULER, ...form(fields, layout.labels, style)];
    if (!layout.list) return [...head, RULER].join("\n");
    const [name, columns, above = []] = layout.list;
    return [...head, ...above, RULER, ...table(rowsOf(fields[name]), columns, style)].join("\n");
  };
}

export const describeRuns: Printout = ({ workflows, coordinatorjobs, bundlejobs }, style) => {
  const rows = rowsOf(workflows ?? coordinatorjobs ?? bundlejobs);
  const columns = workflows ? WORKFLOWS : coordinatorjobs ? COORDINATORS : BUNDLES;
  return rows.length > 0 ? table(rows, columns, style).join("\n") : "No Jobs match your criteria!";
};

export const describeActions: Printout = ({ actions }, style) => {
  const rows = rowsOf(actions);
  return rows.length > 0 ? table(rows, COORDINATOR_ACTIONS, style).join("\n") : "No Actions match your criteria!";
};

export const describeBulk: Printout = ({ bulkresponses }, style) => {
  const rows = rowsOf(bulkresponses).map(({ bulkbundle, bulkcoord, bulkaction }) =>
    Object.assign({}, ...rowsOf([bulkbundle, bulkcoord, bulkaction])),
  );
  return rows.length > 0
    ? table(rows, BULK, style).join("\n")
    : "Bulk request criteria did not match any coordinator actions";
};

export const describeMissing: Printout = ({ missingDependencies }) => {
  const lines = rowsOf(missingDependencies).flatMap(({ id, dataSets }) => [
    `CoordAction : ${id}`,
    ...rowsOf(dataSets).flatMap((dataSet) => [dataSet.missingDependencies].flat().map((path) => `\t${path}`)),
  ]);
  return lines.join("\n") || "No missing input dependencies found";
};
