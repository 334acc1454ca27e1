// Starts servers, calls them, and writes applications whose progress a test controls.
import { once } from "node:events";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, vi } from "vitest";
import { openService } from "../../lib/client/open-service.ts";
import { settingsOf } from "../../lib/client/service-settings.ts";
import { EmbeddedEngine } from "../../lib/engines/embedded/engine.ts";
import { listen } from "../../lib/server/http.ts";
import { keep } from "../../lib/server/keeper.ts";
import { startWindrow } from "./command.ts";
import { folderWith } from "./folders.ts";
import { action, configuration, workflowXml } from "./workflows.ts";

export const until = (check) => vi.waitFor(check, { timeout: 120_000, interval: 100 });

/** Calls the API at `url`, which ends in /oozie. `options` go to Node's `request`. */
export function clientOf(url, options = {}) {
  async function call(method, path, { body, headers } = {}) {
    const send = url.startsWith("https") ? httpsRequest : httpRequest;
    const request = send(`${url}/${path}`, { ...options, method, headers: { ...options.headers, ...headers } });
    const [response] = await once(request.end(typeof body === "object" ? configuration(body) : body), "response");
    const content = await text(response);
    const isJson = response.headers["content-type"]?.startsWith("application/json");
    return { status: response.statusCode, headers: response.headers, body: isJson ? JSON.parse(content) : content };
  }
  async function succeed(method, path, body) {
    const reply = await call(method, `v2/${path}`, { body });
    if (reply.status >= 300) throw new Error(reply.body.errorMessage);
    return reply.body;
  }
  const get = (path) => succeed("GET", path);
  return {
    call,
    get,
    put: (path, body) => succeed("PUT", path, body),
    submit: async (properties, action = "start") => (await succeed("POST", `jobs?action=${action}`, properties)).id,
    reaches: (id, status) => until(async () => expect(await get(`job/${id}?show=status`)).toEqual({ status })),
  };
}

/** A server in this process, with records of its own unless `engine` is given. */
export async function startServer({ properties = {}, root, engine, ...listenOptions } = {}) {
  engine ??= new EmbeddedEngine({ workers: 1, home: folderWith() });
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const service = openService(engine, settingsOf(properties), { root, warn: console.error });
  const { url, close } = await listen(service, { host: "127.0.0.1", port: 0, tokens: [], warn, ...listenOptions });
  const stopping = new AbortController();
  const keeping = keep(service, stopping.signal, warn);
  async function stop() {
    stopping.abort();
    await Promise.all([keeping, close()]);
    await engine.close();
    expect(warnings).toEqual([]);
  }
  return { ...clientOf(url), url, service, stop };
}

/** `windrow serve` itself. */
export async function spawnServer(args = [], options = {}) {
  const { child, finished } = startWindrow(["serve", "--port", "0", ...args], options);
  let printed = "";
  child.stdout.on("data", (chunk) => (printed += chunk));
  const failed = finished.then(({ stderr }) => Promise.reject(new Error(stderr)));
  await Promise.race([failed, until(() => expect(printed).toContain("\n"))]);
  const [url] = printed.match(/http\S+/);
  const stop = (signal = "SIGTERM") => child.kill(signal) && finished;
  return { ...clientOf(url), url, stop };
}

/** Notes that it has begun, waits while NAME.hold exists, and fails if NAME.fail does. */
const STEP = `echo "$2" >> "$1/begun"
while [ -e "$1/$2.hold" ]; do sleep 0.1; done
echo "$2 says hello" >&2
[ ! -e "$1/$2.fail" ]`;

const HOURLY = `<coordinator-app xmlns="uri:oozie:coordinator:0.4" name="hourly" frequency="60"
    start="2020-01-01T00:00Z" end="2020-01-01T02:00Z" timezone="UTC">
  <action><workflow><app-path>\${app}</app-path></workflow></action>
</coordinator-app>`;

const BUNDLE = `<bundle-app xmlns="uri:oozie:bundle:0.2" name="all">
  <coordinator name="hourly"><app-path>\${app}/coordinator.xml</app-path></coordinator>
</bundle-app>`;

/** An application of one shell action for each of `names`, with a coordinator that runs it twice, and a bundle. */
export function steps(...names) {
  const marks = folderWith();
  const shell = (name) => `<shell xmlns="uri:oozie:shell-action:1.0"><exec>sh</exec>
    <argument>step.sh</argument><argument>${marks}</argument><argument>${name}</argument><file>step.sh</file></shell>`;
  const xml = workflowXml(names.map((name, index) => action(name, shell(name), { ok: names[index + 1] })));
  const folder = folderWith({ "workflow.xml": xml, "step.sh": STEP, "coordinator.xml": HOURLY, "bundle.xml": BUNDLE });
  const outer = workflowXml([action("inner", "<sub-workflow><app-path>workflow.xml</app-path></sub-workflow>")]);
  writeFileSync(join(folder, "outer.xml"), outer);
  const propertiesFor = (kind) => ({ "user.name": "ann", app: folder, [`oozie.${kind}.application.path`]: folder });
  const begun = () =>
    existsSync(join(marks, "begun")) ? readFileSync(join(marks, "begun"), "utf8").trim().split("\n") : [];
  return {
    folder,
    xml,
    workflow: propertiesFor("wf"),
    /** A workflow whose one action, "inner", runs that one. */
    nested: { ...propertiesFor("wf"), "oozie.wf.application.path": join(folder, "outer.xml") },
    coordinator: propertiesFor("coord"),
    bundle: propertiesFor("bundle"),
    /** `mark` is NAME.hold or NAME.fail. */
    set: (mark) => writeFileSync(join(marks, mark), ""),
    clear: (mark) => rmSync(join(marks, mark)),
    begun,
    begins: (...expected) => until(() => expect(begun()).toEqual(expected)),
  };
}

/** The path of a file that holds `properties`. */
export function propertiesFile(properties) {
  const lines = Object.entries(properties).map(([name, value]) => `${name}=${value}\n`);
  return join(folderWith({ "job.properties": lines.join("") }), "job.properties");
}
