// Oozie's API by the names of its operations. It is the same whether a server answers or this process does.

interface Endpoint {
  method: "GET" | "POST" | "PUT";
  /** What follows /oozie/v2/. `ID` stands for the parameter `id`. */
  resource: string;
}

const at = (method: Endpoint["method"], resource: string): Endpoint => ({ method, resource });

/** The release whose API this is. Some clients choose what to ask for by it. */
export const OOZIE_VERSION = "5.2.1";

export const ENDPOINTS = {
  submit: at("POST", "jobs"),
  listJobs: at("GET", "jobs"),
  changeJobs: at("PUT", "jobs"),
  showJob: at("GET", "job/ID"),
  changeJob: at("PUT", "job/ID"),
  listSlas: at("GET", "sla"),
  validate: at("POST", "validate"),
  status: at("GET", "admin/status"),
  setMode: at("PUT", "admin/status"),
  purge: at("PUT", "admin/purge"),
  version: at("GET", "admin/build-version"),
  configuration: at("GET", "admin/configuration"),
  timeZones: at("GET", "admin/available-timezones"),
  servers: at("GET", "admin/available-oozie-servers"),
  listShareLib: at("GET", "admin/list_sharelib"),
  updateShareLib: at("GET", "admin/update_sharelib"),
  queueDump: at("GET", "admin/queue-dump"),
  javaProperties: at("GET", "admin/java-sys-properties"),
  environment: at("GET", "admin/os-env"),
  jmsInfo: at("GET", "admin/jmsinfo"),
  metrics: at("GET", "admin/metrics"),
};

export type Operation = keyof typeof ENDPOINTS;
export type Parameters = Record<string, string | undefined>;

/** Gives the body of the reply, and throws if it is an error. */
export type OozieApi = (operation: Operation, parameters?: Parameters, body?: string) => Promise<string>;

export const queryOf = (parameters: Parameters): URLSearchParams =>
  new URLSearchParams(Object.entries(parameters).filter((entry): entry is [string, string] => entry[1] !== undefined));
