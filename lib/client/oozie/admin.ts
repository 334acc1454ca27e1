// The operations on the service itself.

import { hostname } from "node:os";
import manifest from "../../../package.json" with { type: "json" };
import { Refusal } from "../../errors.ts";
import { SYSTEM_MODES } from "../service.ts";
import type { OozieJobType } from "../service-settings.ts";
import { checkAdmin } from "./access.ts";
import { type Call, json } from "./call.ts";
import { jmsInfo } from "./jms.ts";
import { metrics } from "./metrics.ts";
import { chosen, integer, isSet } from "./parameters.ts";
import { purge } from "./purge.ts";
import { listShareLib, updateShareLib } from "./share-lib.ts";

/** The release whose API this is. Some clients choose what to ask for by it. */
const OOZIE_VERSION = "5.2.1";

const giving = (give: (call: Call) => unknown) => async (call: Call) => json(await give(call));

export const ADMIN_OPERATIONS = {
  status: giving(({ service }) => ({ systemMode: service.mode })),
  setMode: giving(setMode),
  purge: giving(purgeNow),
  version: giving(() => ({
    buildVersion: OOZIE_VERSION,
    buildInfo: { "build.version": OOZIE_VERSION, "windrow.version": manifest.version },
  })),
  configuration: giving(({ service: { settings } }) =>
    Object.fromEntries(Object.entries(settings.properties).map(([name, value]) => [name, masked(name, value)])),
  ),
  timeZones: giving(() => ({
    "available-timezones": Intl.supportedValuesOf("timeZone").map((id) => ({
      timezoneId: id,
      timezoneDisplayName: id,
    })),
  })),
  servers: giving(({ origin }) => (origin ? { [hostname()]: `${origin}/oozie` } : {})),
  listShareLib: giving(listShareLib),
  updateShareLib: giving(updateShareLib),
  jmsInfo,
  metrics: giving(metrics),
  // A server has no queue of commands and no JVM. Its environment holds credentials.
  queueDump: giving(() => ({ queueDump: [], uniqueMapDump: [] })),
  javaProperties: giving(() => ({})),
  environment: giving(() => ({})),
};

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
    if (count < 0) throw new Refusal(`${name} is ${count}. Give a number of days, 0 or more.`, "E0302");
    return count;
  };
  const oldActions = isSet(call, "oldcoordaction") || service.settings.retention.oldActions;
  const retention = { wf: days("wf"), coord: days("coord"), bundle: days("bundle"), oldActions };
  const { wf, coord, bundle } = await purge(service, retention);
  return { purge: `Purged ${wf} workflows, ${coord} coordinators and ${bundle} bundles.` };
}
