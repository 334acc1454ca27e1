// hcat:// datasets. The values of the functions are in the forms that Oozie's HCatURI gives.
import { expect, test } from "vitest";
import { rerunActions } from "../../lib/coordinators/rerun.ts";
import { dataIn, dataset, hour, submit, waitingFor } from "../support/coordinators.ts";
import { startMetastore } from "../support/metastore.ts";
import { configuration } from "../support/workflows.ts";

const partitioned = (name) =>
  dataset(name, { template: `hcat://127.0.0.1:9/farm/${name}/at=\${YEAR}\${MONTH}\${DAY}\${HOUR};field=north` });
const at = (time, field = "north") => `at=${time}/field=${field}`;
const table = (...partitions) => ({ keys: { at: "string", field: "string" }, partitions });
const submitWith = (properties, definition) =>
  submit(definition, { "coord-config-default.xml": configuration(properties) });

test("an action waits for its partitions, its workflow is told of them, and a rerun drops its output", async () => {
  const tables = { "farm.sums": table(at(2020010101), at(2020010102)) };
  const { properties, uri } = await startMetastore(tables);
  const expected = {
    "databaseIn('loads')": "farm",
    "tableIn('loads')": "loads",
    "dataInPartitionFilter('loads', 'pig')":
      "(at=='2020010101' AND field=='north') OR (at=='2020010100' AND field=='north')",
    "dataInPartitionFilter('loads', 'hive')":
      "(at='2020010101' AND field='north') OR (at='2020010100' AND field='north')",
    "dataInPartitionMin('loads', 'at')": "2020010100",
    "dataInPartitionMax('loads', 'at')": "2020010101",
    "dataInPartitions('last', 'hive-export')": "at='2020010101',field='north'",
    "databaseOut('sums')": "farm",
    "tableOut('sums')": "sums",
    "dataOutPartitions('sums')": "'at=2020010101,field=north'",
    "dataOutPartitionValue('sums', 'at')": "2020010101",
  };
  const conf = Object.fromEntries(Object.keys(expected).map((call, index) => [`p${index}`, `\${coord:${call}}`]));
  const inputs = dataIn("loads", "current(-1)", "current(0)") + dataIn("loads").replace("loads", "last");
  const outputs = `<output-events>${dataIn("sums").replaceAll("data-in", "data-out")}</output-events>`;
  const body = waitingFor(partitioned("loads") + partitioned("sums"), inputs) + outputs;
  const job = await submitWith(properties, { body, conf, start: "2020-01-01T01:00Z", end: "2020-01-01T02:00Z" });
  const missing = async () => (await job.actions())[0].missing;

  expect(await job.tick()).toBe("WAITING");
  expect((await missing())[0]).toContain(`(the metastore ${uri} has no table farm.loads)`);
  tables["farm.loads"] = table(at(2020010100), at(2020010101, "south"));
  expect(await job.tick()).toBe("WAITING");
  expect(await missing()).toEqual(["hcat://127.0.0.1:9/farm/loads/at=2020010101;field=north"]);

  tables["farm.loads"].partitions.push(at(2020010101));
  expect(await job.tick()).toBe("RUNNING");
  const given = await job.propertiesOf(1);
  expect(Object.keys(conf).map((name) => given[name])).toEqual(Object.values(expected));

  await job.finish(1);
  await rerunActions(job.engine, job.id, { actions: "1" });
  expect(tables["farm.sums"].partitions).toEqual([at(2020010102)]);
});

test("latest finds a partition of years ago, and reads the table once", async () => {
  const { properties, calls } = await startMetastore({ "farm.loads": table(at(2020010205), at(2021060100, "south")) });
  const body = waitingFor(partitioned("loads"), dataIn("loads", "latest(0)"));
  const conf = { found: "${coord:dataInPartitionMax('loads', 'at')}" };
  const job = await submitWith(properties, { body, conf, end: "2020-01-01T01:00Z" });
  calls.length = 0;
  expect(await job.tick(hour(30_000))).toBe("RUNNING");
  expect(await job.propertiesOf(1)).toMatchObject({ found: "2020010205" });
  expect(calls.filter(({ method }) => method === "get_partition_names")).toHaveLength(1);
});

const onLoads = { body: waitingFor(partitioned("loads"), dataIn("loads")), end: "2020-01-01T01:00Z" };

test("an action waits while the server is down, or the root has no metastore, and says why", async () => {
  const { properties, stop } = await startMetastore({});
  stop();
  for (const [settings, reason] of [
    [properties, "ECONNREFUSED"],
    [{}, "the root's metastore has no table farm.loads"],
  ]) {
    const job = await submitWith(settings, onLoads);
    expect(await job.tick()).toBe("WAITING");
    expect((await job.actions())[0].missing).toEqual([expect.stringContaining(reason)]);
  }
});

test.each([
  [
    { "javax.jdo.option.ConnectionURL": "jdbc:derby:memory:a" },
    {},
    /xml:\d+:\d+: hcat:\/\/ cannot reach the metastore's/,
  ],
  [undefined, { a: "${coord:dataInPartitionMin('loads', 'day')}" }, /no key "day". It has at, field/],
  [undefined, { a: "${coord:dataInPartitions('loads', 'pig')}" }, /the only type is hive-export/],
])("%j with %j is refused", async (settings, conf, message) => {
  const { properties } = await startMetastore({ "farm.loads": table(at(2020010100)) });
  await expect(submitWith(settings ?? properties, { ...onLoads, conf })).rejects.toThrow(message);
});
