import type { OozieApi } from "../../client/oozie/api.ts";
import { Refusal, UserError } from "../../errors.ts";
import { parseSetting, takeAllOptions } from "../hadoop-options.ts";
import { API_OPTIONS, serverOf, soleChoice, withApi } from "./options.ts";
import { fieldsOf, type Printout, printer, rowsOf } from "./printing.ts";

const OPTIONS = {
  ...API_OPTIONS,
  status: "flag",
  version: "flag",
  configuration: "flag",
  servers: "flag",
  metrics: "flag",
  systemmode: "one",
  purge: "flag",
  shareliblist: "flag",
  sharelibupdate: "flag",
} as const;

interface Operation {
  ask(api: OozieApi, value: string): Promise<string>;
  page: Printout;
}

const mode: Printout = ({ systemMode }) => `System mode: ${systemMode}`;

const pairs: Printout = (fields) =>
  Object.entries(fields)
    .map(([name, value]) => `${name} : ${value}`)
    .join("\n");

const libraries: Printout = ({ sharelib }) => {
  const lines = rowsOf(sharelib).flatMap(({ name, files = [] }) => [
    name,
    ...[files].flat().map((file) => `\t${file}`),
  ]);
  return ["[Available ShareLib]", ...lines].join("\n");
};

const update: Printout = ({ sharelibUpdate }) => {
  const fields = fieldsOf(sharelibUpdate);
  if (fields.status !== "Successful") throw new UserError(String(fields.status));
  return ["[ShareLib update status]", ...Object.entries(fields).map(([name, value]) => `\t${name} = ${value}`)].join(
    "\n",
  );
};

const OPERATIONS: Record<string, Operation> = {
  status: { ask: (api) => api("status"), page: mode },
  systemmode: {
    ask: (api, value) => api("setMode", { systemmode: value.toUpperCase() }),
    page: mode,
  },
  version: {
    ask: (api) => api("version"),
    page: ({ buildInfo }) => `Oozie server build version: ${JSON.stringify(buildInfo)}`,
  },
  configuration: { ask: (api) => api("configuration"), page: pairs },
  servers: { ask: (api) => api("servers"), page: pairs },
  metrics: {
    ask: (api) => api("metrics"),
    page: ({ gauges }, style) => {
      const values = Object.entries(fieldsOf(gauges)).map(([name, gauge]) => [name, fieldsOf(gauge).value]);
      return pairs(Object.fromEntries(values), style);
    },
  },
  purge: { ask: (api, value) => api("purge", agesIn(value)), page: ({ purge }) => String(purge) },
  shareliblist: { ask: (api, lib) => api("listShareLib", { lib }), page: libraries },
  sharelibupdate: { ask: (api) => api("updateShareLib"), page: update },
};

export async function admin(args: string[]): Promise<void> {
  const hasAges = args[args.indexOf("-purge") + 1]?.includes("=");
  const hasName = /^[^-]/.test(args[args.indexOf("-shareliblist") + 1] ?? "");
  const given = takeAllOptions(args, {
    ...OPTIONS,
    purge: hasAges ? "one" : "flag",
    shareliblist: hasName ? "one" : "flag",
  });
  const [{ ask, page }, value] = soleChoice(given, OPERATIONS);
  if (given.systemmode && !serverOf(given)) throw new Refusal("Only a server has a mode. Name it with -oozie URL.");
  const print = printer(given);
  await withApi(given, {}, async (api) => print(await ask(api, value), page));
}

/** Reads `wf=30;coord=7`. */
function agesIn(text: string): Record<string, string> {
  const ages = Object.assign({}, ...text.split(";").filter(Boolean).map(parseSetting));
  const stray = Object.keys(ages).find((name) => !["wf", "coord", "bundle", "limit", "oldcoordaction"].includes(name));
  if (stray) throw new Refusal(`-purge takes wf, coord and bundle, and not "${stray}".`);
  return ages;
}
