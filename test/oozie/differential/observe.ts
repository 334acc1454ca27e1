// Runs an application through Oozie's REST API, whichever server answers it, and says what came of it.
import { setTimeout as sleep } from "node:timers/promises";
import { descendants } from "../../../lib/oozie/xml/element.ts";
import { parseXml } from "../../../lib/oozie/xml/parse.ts";
import { listTree } from "../../../lib/store/copy.ts";
import { openStore } from "../../../lib/store/open.ts";
import { configuration } from "../../support/workflows.ts";
import { generate, NAMES } from "./generate.ts";

const ENDED = /^(SUCCEEDED|KILLED|FAILED|DONEWITHERROR)$/;
const store = openStore();

/** Reads the XML by itself, so that a fault in how windrow reads properties cannot hide in both answers.
 * An action trims each value once more as it reads it. */
function comparedIn(xml) {
  const properties = descendants(parseXml(xml, "the reply")).filter(({ name }) => name === "property");
  const pairs = properties.map(({ children }) => children.slice(0, 2).map(({ text }) => text.trim()));
  return Object.fromEntries(pairs.filter(([name, value]) => NAMES.includes(name) && value !== "").sort());
}

/** `root` is the store path that stands in for the server's HDFS. */
export async function observe(url, root, seed) {
  const { files, properties } = generate(seed);
  for (const [name, text] of Object.entries(files)) await store.put(`${root}/${name}`, Buffer.from(text));
  const get = async (id) => (await fetch(`${url}/v2/job/${id}?show=info&len=1000`)).json();

  async function describe(id) {
    const job = await get(id);
    if (id.endsWith("-B"))
      return { coordinators: await Promise.all(job.bundleCoordJobs.map((each) => describe(each.coordJobId))) };
    const actions = await Promise.all(job.actions.map(id.endsWith("-C") ? coordinatorAction : workflowAction));
    if (id.endsWith("-C")) return { status: job.status, actions };
    return {
      status: job.status,
      properties: comparedIn(job.conf),
      actions: actions.filter(Boolean).sort((a, b) => a.name.localeCompare(b.name)),
    };
  }

  const coordinatorAction = async ({ nominalTime, status, externalId }) => ({
    nominalTime,
    status,
    workflow: externalId && (await describe(externalId)),
  });

  async function workflowAction({ name, type, status, transition, errorCode, externalStatus, externalId, conf }) {
    if (type.startsWith(":")) return undefined;
    const own = type === "switch" ? {} : { configuration: comparedIn(conf) };
    const child = externalId?.endsWith("-W") ? { workflow: await describe(externalId) } : {};
    return { name, status, transition, errorCode, externalStatus, ...own, ...child };
  }

  const headers = { "content-type": "application/xml;charset=UTF-8" };
  const reply = await fetch(`${url}/v2/jobs?action=start`, {
    method: "POST",
    headers,
    body: configuration(properties),
  });
  if (!reply.ok) return { refused: reply.headers.get("oozie-error-message") };
  const { id } = await reply.json();
  while (!ENDED.test((await get(id)).status)) await sleep(200);
  const out = `${root}/${seed}/out`;
  return { ...(await describe(id)), made: (await listTree(store, out)).map(({ path }) => path.slice(out.length + 1)) };
}
