// The expressions of Oozie's own tests.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { evaluateExpression } from "../../../lib/oozie/el/evaluate.ts";
import { parseTemplate } from "../../../lib/oozie/el/parse.ts";
import { toText } from "../../../lib/oozie/el/values.ts";
import { workflowScope } from "../../../lib/oozie/el/workflow-scope.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { lookupsIn } from "../../../lib/workflows/application/lookups.ts";
import { folderWith, hasShared, shared } from "../../support/folders.ts";
import { needs, SHARED } from "../../support/needs.ts";

const lines = hasShared ? readFileSync(shared("corpus/oozie/el-cases.tsv"), "utf8").split("\n") : [];
const rows = lines.filter((line) => line.startsWith("${") && !line.includes("coord:")).map((line) => line.split("\t"));

function factsOf(context) {
  const entries = context.split(";").map((pair) => pair.split("="));
  const given = Object.fromEntries(entries);
  const under = (prefix) =>
    Object.fromEntries(
      entries.filter(([key]) => key.startsWith(prefix)).map(([key, value]) => [key.slice(prefix.length), value]),
    );
  const files = (given.files?.split(",") ?? []).map((file) => file.split(":"));
  const folder = folderWith(Object.fromEntries(files.map(([path, size]) => [path, "x".repeat(size)])));
  const node = {
    errorCode: given.error_code,
    errorMessage: given.error_message,
    data: under("action_data."),
    externalId: given.external_id,
    externalStatus: given.external_status,
    trackerUri: given.tracker_uri,
  };
  return {
    id: given.wf_id,
    name: given.wf_name,
    appPath: given.app_path,
    rerun: Number(given.run),
    ...lookupsIn({
      properties: { ...under("conf."), "group.name": given.group },
      root: { folder, user: given.user },
      store: fileStore,
    }),
    lastErrorNode: async () => given.action,
    node: async (name) => (name === given.action ? node : undefined),
  };
}

test("all the cases are found", needs(SHARED), () => expect(rows.length).toBeGreaterThanOrEqual(50));

test.each(rows)("%s with %s", async (text, context, expected) => {
  const [{ expression }] = parseTemplate(text);
  const value = await evaluateExpression(expression, workflowScope(factsOf(context)));
  if (expected === "<null>") expect(value).toBeNull();
  else expect(toText(value)).toBe(expected.replace("<empty>", ""));
});
