// The sub-workflow action: starts another workflow as a run of its own, and waits for it.

import type { Properties } from "../hadoop/configuration.ts";
import { Configuration, commaList } from "../hadoop/configuration.ts";
import { APP_PATHS } from "../oozie/job-properties.ts";
import { unsupported } from "../oozie/problems.ts";
import { trimmed } from "../oozie/properties.ts";
import type { XmlElement } from "../oozie/xml/element.ts";
import { child, childText } from "../oozie/xml/element.ts";
import type { ActionKind } from "./action.ts";
import { ActionError, ChildError } from "./action-error.ts";

const DEPTH = "oozie.action.subworkflow.depth";
const MAX_DEPTH = 50;

/** These speak of one run, and never reach its child. */
const OWN = /^oozie\.wf\.(external\.id|rerun\..*|workflow\.notification\.url)$/;

/** A short child is waited for in the step that starts it. */
const WATCH_MILLISECONDS = 5000;

export const subWorkflow: ActionKind = {
  errorCode: "OozieClientException",

  check({ name, body }) {
    const server = child(body, "oozie");
    return server ? [unsupported(server.at, `action "${name}" runs on another Oozie server. Remove <oozie>.`)] : [];
  },

  async start({ body, run, children, configuration }) {
    const depth = (Number(run.properties[DEPTH]) || 0) + 1;
    const limit = new Configuration(run.properties).integer("oozie.action.subworkflow.max.depth") ?? MAX_DEPTH;
    if (depth > Math.min(limit, MAX_DEPTH)) {
      throw new ActionError("error", "SUBWF001", `Sub-workflows are nested more than ${depth - 1} deep.`);
    }
    const path = childText(body, "app-path") ?? "";
    const given = Object.entries({ ...handedDown(body, run.properties), ...(await configuration()) });
    const properties = Object.fromEntries(given.filter(([name]) => !OWN.test(name)));
    const id = await children.startWorkflow("workflow", path, {
      ...properties,
      ...inheritedLibraries(run.properties, properties),
      [APP_PATHS.workflow]: path,
      "oozie.wf.parent.id": run.id,
      [DEPTH]: String(depth),
    });

    const { status, message } = await children.watch(id, WATCH_MILLISECONDS);
    if (status === "SUCCEEDED") return { do: "finish" };
    if (status === "KILLED" || status === "FAILED")
      throw new ChildError(status, message || `${path} ended as ${status}.`);
    return { do: "wait" };
  },
};

/** As in Oozie, its own properties and the ACL go down even with no `<propagate-configuration/>`. */
function handedDown(body: XmlElement, parent: Properties): Properties {
  const isWanted = (name: string) => child(body, "propagate-configuration") || /^(oozie\.|group\.name$)/.test(name);
  return Object.fromEntries(Object.entries(trimmed(parent)).filter(([name]) => isWanted(name)));
}

/** If the child asks for them, the parent's lib/ and `oozie.libpath` follow its own. */
function inheritedLibraries(parent: Properties, own: Properties): Properties {
  if (!new Configuration(own).boolean("oozie.wf.subworkflow.classpath.inheritance")) return {};
  const folder = parent[APP_PATHS.workflow]?.replace(/\/([^/]*\.xml)?$/, "");
  const lists = [own["oozie.libpath"], `${folder}/lib`, parent["oozie.libpath"]];
  return { "oozie.libpath": [...new Set(lists.flatMap((list) => commaList(list)))].join(",") };
}
