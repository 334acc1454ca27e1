import { once } from "node:events";
import { createServer } from "node:net";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { EmbeddedEngine } from "../../../lib/engines/embedded/engine.ts";
import { drop, exists } from "../../../lib/metastore/hcatalog/partitions.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { folderWith } from "../../support/folders.ts";
import { startMetastore } from "../../support/metastore.ts";
import { action, mapReduce, runToEnd, WORD_COUNT, workflowXml } from "../../support/workflows.ts";

const LOADS = "hcat://127.0.0.1:9/farm/loads";
const [NORTH_3, ODD_3, NORTH_4] = ["day=3/field=north", "day=3/field=é%3A1", "day=4/field=north"];
const farm = () => ({
  "farm.loads": { keys: { day: "int", field: "string" }, partitions: [NORTH_3, ODD_3, NORTH_4] },
  "farm.crops": { keys: {}, partitions: [] },
});
const siteWith = (properties) => ({ store: fileStore, root: { folder: folderWith(), user: "ada" }, properties });

const engine = new EmbeddedEngine({ workers: 1 });
afterAll(() => engine.close());

test.each(["get_table", "get_table_req"])("a server with no %s says what exists", async (method) => {
  const site = siteWith((await startMetastore(farm(), { without: [method] })).properties);
  for (const [uri, expected] of Object.entries({
    [LOADS]: true,
    [`${LOADS}/day=3;field=north`]: true,
    [`${LOADS}/FIELD=north;day=04`]: true,
    [`${LOADS}/field=é:1`]: true,
    [`${LOADS}/field=%C3%A9%3A1;`]: true,
    [`${LOADS}/day=4;field=é:1`]: false,
    [`${LOADS}/field=North`]: false,
    [`${LOADS}/day=30`]: false,
    "hcat://127.0.0.1:9,hcat://127.0.0.1:9/farm/crops": true,
    "hcat://127.0.0.1:9/farm/none": false,
    "hcat://127.0.0.1:9/farm/none/day=3": false,
  })) {
    expect(await exists(site, uri), uri).toBe(expected);
  }
});

test.each([
  [`${LOADS}/`, "names no partition"],
  [`${LOADS}/;`, "names no partition"],
  [`${LOADS}/day=`, 'has "day=" where a key and its value belong'],
  [`${LOADS}/day=3/field=north`, "names no table or partition"],
  [`${LOADS}/field=100%`, "starts no escape"],
  [`${LOADS}/day=3;feild=north`, 'is partitioned by day, field, so there is no key "feild"'],
  ["hcat://127.0.0.1:9/farm/crops/day=3", "has no partitions"],
  ["hcat://127.0.0.1:9/farm", "names no table or partition"],
])("%s drops nothing", async (uri, message) => {
  const tables = farm();
  await expect(drop(siteWith((await startMetastore(tables)).properties), uri)).rejects.toThrow(message);
  expect(tables).toEqual(farm());
});

test("a drop from a table that is missing says which metastore lacks it", async () => {
  const warnings = [];
  await drop(siteWith({}), `${LOADS}/day=3`, expect.unreachable, (message) => warnings.push(message));
  expect(warnings).toEqual([expect.stringContaining("the root's metastore has no table farm.loads")]);
});

test("the first server that answers is used, and what is wrong with one is said", async () => {
  const [gone, server] = [await startMetastore({}), await startMetastore(farm())];
  gone.stop();
  const at = (uris) => exists(siteWith({ "hive.metastore.uris": uris }), LOADS);
  expect(await at(`${gone.uri}, ${server.uri}`)).toBe(true);
  await expect(at(gone.uri)).rejects.toThrow(/cannot be used: .*ECONNREFUSED.*E1501/);
  await expect(at("127.0.0.1:9")).rejects.toThrow("write thrift://HOST:PORT");

  const replies = ["", "HTTP/1.1 400 Bad Request\r\n\r\n"];
  const other = createServer((socket) => socket.once("data", () => socket.end(replies.shift())));
  await once(other.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void other.close());
  await expect(at(`thrift://127.0.0.1:${other.address().port}`)).rejects.toThrow("wants Kerberos");
  await expect(at(`thrift://127.0.0.1:${other.address().port}`)).rejects.toThrow("does not speak Thrift");
});

test("a workflow asks hcat:exists, and drops in <prepare> and in an fs action, as its user and with the files", async () => {
  const tables = farm();
  const { properties, calls } = await startMetastore(tables);
  const prepare = `<prepare><delete path="${LOADS}/day=3"/><delete path="${LOADS}/day=9"/></prepare>`;
  const note = `<mkdir path="/\${hcat:exists('${LOADS}/day=3')}-\${hcat:exists('${LOADS}/day=4')}"/>`;
  const nodes = [
    action("count", mapReduce({}, prepare), { ok: "tidy" }),
    action("tidy", `<fs><delete path="hcat://127.0.0.1:9/farm/crops"/>${note}</fs>`),
  ];
  const files = { "workflow.xml": workflowXml(nodes), "job.ts": WORD_COUNT };
  const { message, root } = await runToEnd(engine, files, { properties, data: { in: "hay\n" } });
  expect(message).toBeUndefined();
  expect(tables).toEqual({ "farm.loads": { ...farm()["farm.loads"], partitions: [NORTH_4] } });
  expect(await fileStore.stat(`${root}/false-true`)).toBeDefined();
  expect(calls).toContainEqual({ method: "set_ugi", args: { 1: "tester", 2: [] } });
  expect(calls).toContainEqual({
    method: "drop_partition_by_name",
    args: { 1: "farm", 2: "loads", 3: ODD_3, 4: true },
  });
});

test("a drop that the server denies takes the error path", async () => {
  const { properties } = await startMetastore({ "farm.loads": { ...farm()["farm.loads"], denial: "Not yours" } });
  const files = { "workflow.xml": workflowXml([action("it", `<fs><delete path="${LOADS}/day=4"/></fs>`)]) };
  const { status, message } = await runToEnd(engine, files, { properties });
  expect(status).toBe("KILLED");
  expect(message).toMatch(/day=4 was not dropped: .*Not yours/);
});
