// What `windrow job` and `windrow jobs` print of each kind of job and action.
import { type Columns, form, type Printout, RULER, rowsOf, table } from "./printing.ts";

interface Layout {
  /** The first line's label, and the field with the id. */
  title: [string, string];
  labels: Record<string, string>;
  /** The field with a list, its columns, and the lines above them. */
  list?: [string, Columns, string[]?];
}

const WORKFLOWS: Columns = {
  brief: [
    ["Job ID", "id", 41],
    ["App Name", "appName", 13],
    ["Status", "status", 10],
    ["User", "user", 10],
    ["Group", "group", 10],
    ["Started", "startTime", 24],
    ["Ended", "endTime", 24],
  ],
  verbose: {
    "Job ID": "id",
    "App Name": "appName",
    "App Path": "appPath",
    "Console URL": "consoleUrl",
    User: "user",
    Group: "group",
    Run: "run",
    Created: "createdTime",
    Started: "startTime",
    Status: "status",
    "Last Modified": "lastModTime",
    Ended: "endTime",
  },
};

const COORDINATORS: Columns = {
  brief: [
    ["Job ID", "coordJobId", 41],
    ["App Name", "coordJobName", 15],
    ["Status", "status", 10],
    ["Freq", "frequency", 5],
    ["Unit", "timeUnit", 13],
    ["Started", "startTime", 24],
    ["Next Materialized", "nextMaterializedTime", 24],
  ],
  verbose: {
    "Job ID": "coordJobId",
    "App Name": "coordJobName",
    "App Path": "coordJobPath",
    "Console URL": "consoleUrl",
    User: "user",
    Group: "group",
    Concurrency: "concurrency",
    Frequency: "frequency",
    "Time Unit": "timeUnit",
    "Time Zone": "timeZone",
    "Time Out": "timeOut",
    Started: "startTime",
    "Next Materialize": "nextMaterializedTime",
    Status: "status",
    "Last Action": "lastAction",
    Ended: "endTime",
  },
};

const BUNDLES: Columns = {
  brief: [
    ["Job ID", "bundleJobId", 41],
    ["Bundle Name", "bundleJobName", 15],
    ["Status", "status", 10],
    ["Kickoff", "kickoffTime", 21],
    ["Created", "createdTime", 21],
    ["User", "user", 13],
    ["Group", "group", 13],
  ],
  verbose: {
    "Job ID": "bundleJobId",
    "Bundle Name": "bundleJobName",
    "Bundle Path": "bundleJobPath",
    User: "user",
    Group: "group",
    Status: "status",
    Kickoff: "kickoffTime",
    Pause: "pauseTime",
    Created: "createdTime",
    "Console URL": "consoleUrl",
  },
};

const WORKFLOW_ACTIONS: Columns = {
  brief: [
    ["ID", "id", 78],
    ["Status", "status", 10],
    ["Ext ID", "externalId", 23],
    ["Ext Status", "externalStatus", 11],
    ["Err Code", "errorCode", 10],
  ],
  verbose: {
    ID: "id",
    "Console URL": "consoleUrl",
    "Error Code": "errorCode",
    "Error Message": "errorMessage",
    "External ID": "externalId",
    "External Status": "externalStatus",
    Name: "name",
    Retries: "retries",
    "Tracker URI": "trackerUri",
    Type: "type",
    Started: "startTime",
    Status: "status",
    Ended: "endTime",
  },
};

const COORDINATOR_ACTIONS: Columns = {
  brief: [
    ["ID", "id", 43],
    ["Status", "status", 10],
    ["Ext ID", "externalId", 37],
    ["Err Code", "errorCode", 10],
    ["Created", "createdTime", 21],
    ["Nominal Time", "nominalTime", 21],
  ],
  verbose: {
    ID: "id",
    "Action Number": "actionNumber",
    "Console URL": "consoleUrl",
    "Error Code": "errorCode",
    "Error Message": "errorMessage",
    "External ID": "externalId",
    "External Status": "externalStatus",
    "Job ID": "coordJobId",
    "Tracker URI": "trackerUri",
    Created: "createdTime",
    "Nominal Time": "nominalTime",
    Status: "status",
    "Last Modified": "lastModifiedTime",
    "Missing Dependencies": "missingDependencies",
  },
};

const BULK: Columns = {
  brief: [
    ["Bundle Name", "bundleJobName", 13],
    ["Bundle ID", "bundleJobId", 38],
    ["Coord Name", "coordJobName", 13],
    ["Coord Action ID", "id", 41],
    ["Status", "status", 10],
    ["External ID", "externalId", 38],
    ["Created Time", "createdTime", 21],
    ["Error Message", "errorMessage", 38],
  ],
};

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
