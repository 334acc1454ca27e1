// /versions and /admin: the server itself.
import { hostname } from "node:os";
import manifest from "../../../package.json" with { type: "json" };
import { Refusal } from "../../errors.ts";
import { SYSTEM_MODES } from "../service.ts";
import type { OozieJobType } from "../service-settings.ts";
import { checkAdmin } from "./access.ts";
import { type Call, json, type Method, type Route } from "./call.ts";
import { chosen, integer, isSet } from "./parameters.ts";
import { purge } from "./purge.ts";
import { listShareLib, updateShareLib } from "./share-lib.ts";

/** The release whose API this is. Some clients choose what to ask for by it. */
const OOZIE_VERSION = "5.2.1";

const admin = (method: Method, name: string, give: (call: Call) => unknown): Route => ({
  method,
  path: new RegExp(`^/oozie/v[12]/admin/${name}/?$`),
  answer: async (call) => json(await give(call)),
});

export const ADMIN_ROUTES: Route[] = [
  { method: "GET", path: /^\/oozie\/versions\/?$/, answer: () => json([1, 2]) },
  admin("GET", "status", ({ service }) => ({ systemMode: service.mode })),
  admin("PUT", "status", setMode),
  admin("PUT", "purge", purgeNow),
  admin("GET", "build-version", () => ({
    buildVersion: OOZIE_VERSION,
    buildInfo: { "build.version": OOZIE_VERSION, "windrow.version": manifest.version },
  })),
  admin("GET", "configuration", ({ service }) =>
    Object.fromEntries(Object.entries(service.settings.properties).map(([name, value]) => [name, masked(name, value)])),
  ),
  admin("GET", "available-timezones", () => ({
    "available-timezones": Intl.supportedValuesOf("timeZone").map((id) => ({
      timezoneId: id,
      timezoneDisplayName: id,
    })),
  })),
  admin("GET", "available-oozie-servers", ({ origin }) => (origin ? { [hostname()]: `${origin}/oozie` } : {})),
  admin("GET", "list_sharelib", listShareLib),
  admin("GET", "update_sharelib", updateShareLib),
  // A server has no queue of commands and no JVM. Its environment holds credentials.
  admin("GET", "queue-dump", () => ({ queueDump: [], uniqueMapDump: [] })),
  admin("GET", "java-sys-properties", () => ({})),
  admin("GET", "os-env", () => ({})),
];

function masked(name: string, value: string): string {
  return /pass|secret|token|credential|key/i.test(name)
    ? "**MASKED**"
    : value.replace(/\/\/[^/@\s]*@/g, "//**MASKED**@");
}

async function setMode(call: Call) {
  const { service, user } = call;
  await checkAdmin(service.settings, user);
  service.mode = chosen(call, "systemmode", Object.fromEntries(SYSTEM_MODES.map((mode) => [mode, mode])));
  return { systemMode: service.mode };
}

async function purgeNow(call: Call) {
  const { service, user } = call;
  await checkAdmin(service.settings, user);
  const days = (name: OozieJobType) => {
    const count = integer(call, name) ?? service.settings.retention[name];
    if (count < 0) throw new Refusal(`${name} is ${count}. Give a number of days, 0 or more. (E0302)`);
    return count;
  };
  const oldActions = isSet(call, "oldcoordaction") || service.settings.retention.oldActions;
  const retention = { wf: days("wf"), coord: days("coord"), bundle: days("bundle"), oldActions };
  const { wf, coord, bundle } = await purge(service, retention);
  return { purge: `Purged ${wf} workflows, ${coord} coordinators and ${bundle} bundles.` };
}
