// Proxy submission: `oozie mapreduce`, `oozie pig` and `oozie hive` send one action, with no application.
import { createHash } from "node:crypto";
import { Refusal } from "../../errors.ts";
import { commaList, type Properties } from "../../hadoop/configuration.ts";
import type { Body } from "../../oozie/builder/bodies.ts";
import { joinPath } from "../../store/paths.ts";
import type { Location } from "../service.ts";
import type { Call } from "./call.ts";
import { chosen } from "./parameters.ts";

/** They describe the action, and are not for the job to see. */
const DESCRIPTION = /^oozie\.(proxysubmission|files|archives|(pig|hive)\.(script|options)(\..*)?)$/;

/** The cluster's addresses, and Oozie's own. */
const NOT_FOR_HADOOP = /^(oozie\.|user\.name$|fs\.default|yarn\.resourcemanager\.address$)/;

/** Stores an application of the one action that `given` describes, and gives job properties that name it. */
export async function proxyApplication(call: Call, given: Properties): Promise<Location & { properties: Properties }> {
  const { engine, root } = call.service;
  const type = chosen(call, "jobtype", { mapreduce: "mapreduce", pig: "pig", hive: "hive" } as const);
  if (root === undefined) throw new Refusal("A job with no application needs a server that has a --root.", "E0303");
  const script = type === "mapreduce" ? "" : given[`oozie.${type}.script`];
  if (script === undefined) throw new Refusal(`The property oozie.${type}.script must hold the script.`, "E0401");

  const { defineWorkflow } = await import("../../oozie/builder/define-workflow.ts");
  const { xml } = defineWorkflow({ name: `oozie-${type}`, actions: { [`${type}1`]: bodyOf(type, given) } });
  const hash = createHash("sha256").update(xml).update(script).digest("hex");
  const folder = joinPath(engine.home, "apps", hash.slice(0, 32));
  const path = joinPath(folder, "workflow.xml");
  if (type !== "mapreduce") await engine.store.put(joinPath(folder, `script.${type}`), Buffer.from(script));
  await engine.store.put(path, Buffer.from(xml));
  const properties = Object.fromEntries(Object.entries(given).filter(([name]) => !DESCRIPTION.test(name)));
  return { path, root: { folder: root, user: given["user.name"] ?? "" }, properties };
}

function bodyOf(type: "mapreduce" | "pig" | "hive", given: Properties): Body {
  const shipped = { file: commaList(given["oozie.files"]), archive: commaList(given["oozie.archives"]) };
  if (type === "mapreduce") {
    const configuration = Object.fromEntries(Object.entries(given).filter(([name]) => !NOT_FOR_HADOOP.test(name)));
    return { mapReduce: { ...shipped, configuration } };
  }
  const options = numbered(given, `oozie.${type}.options`);
  const settings = options.map((option) => /^-D([^=]+)=(.*)$/s.exec(option)?.slice(1));
  const action = {
    ...shipped,
    configuration: Object.fromEntries(settings.filter((setting) => setting !== undefined)),
    script: `script.${type}`,
    param: numbered(given, `oozie.${type}.script.params`),
    argument: options.filter((_, index) => !settings[index]),
  };
  return type === "pig" ? { pig: action } : { hive: action };
}

/** The client sends a list as NAME.0, NAME.1 and so on. */
function numbered(properties: Properties, name: string): string[] {
  const items: string[] = [];
  for (;;) {
    const item = properties[`${name}.${items.length}`];
    if (item === undefined) return items;
    items.push(item);
  }
}
