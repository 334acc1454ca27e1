// Oozie's own client, 5.2.1, against windrow serve.

import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { coordinatorXml, dataIn, dataset, NO_OP, slaXml, waitingFor } from "../support/coordinators.ts";
import { filesIn, folderWith } from "../support/folders.ts";
import { needs } from "../support/needs.ts";
import { startOozieClient } from "../support/oozie-client.ts";
import { propertiesFile, spawnServer, steps, until } from "../support/server.ts";

describe("Oozie's client", needs("java", "mvn"), () => {
  let server;
  let oozie;
  beforeAll(async () => {
    server = await spawnServer(["--workers", "1", "--root", "/"]);
    oozie = startOozieClient(server.url, "joe");
  });
  afterAll(() => Promise.all([oozie.stop(), server.stop()]));

  const job = (...args) => oozie.cli("job", ...args);
  const idIn = (output) => /^job: (\S+)$/m.exec(output)[1];
  const reaches = (id, status) => until(async () => expect(await oozie.api("getStatus", id)).toBe(status));

  test("OozieCLI operates a workflow", async () => {
    const app = steps("a", "b");
    const config = propertiesFile(app.workflow);
    app.set("b.hold");
    expect(await oozie.cli("validate", `${app.folder}/workflow.xml`)).toContain("Valid workflow-app");
    expect(await job("-dryrun", "-config", config)).toMatch(/^OK$/m);
    const id = idIn(await job("-submit", "-config", config));
    await job("-start", id);
    await app.begins("a", "b");

    await job("-suspend", id);
    expect(await oozie.cli("jobs", "-filter", "status=SUSPENDED;user=joe")).toMatch(
      new RegExp(`${id} +test +SUSPENDED joe`),
    );
    await job("-resume", id);
    await job("-kill", id);
    expect(await job("-info", id, "-verbose")).toMatch(/Status +: KILLED.*@a\t.*\tshell\t.*\tOK\t/s);
    expect(await job("-info", `${id}@b`)).toMatch(/Status +: KILLED/);

    app.clear("b.hold");
    await job("-rerun", id, "-D", "oozie.wf.rerun.failnodes=true");
    await reaches(id, "SUCCEEDED");
    expect(app.begun()).toEqual(["a", "b", "b"]);
    expect(await job("-log", id)).toContain("b says hello");
    expect(await job("-definition", id)).toContain(app.xml);
    expect(await job("-configcontent", id)).toContain("<value>joe</value>");
    await expect(job("-suspend", id)).rejects.toThrow(/E1100.*is SUCCEEDED/);
  });

  test("OozieCLI operates a coordinator", async () => {
    const app = steps("a");
    const config = propertiesFile(app.coordinator);
    app.set("a.hold");
    expect(await job("-dryrun", "-config", config)).toContain("total coord actions is 2");
    const id = idIn(await job("-run", "-config", config));
    await app.begins("a");

    await job("-suspend", id);
    expect(await oozie.cli("jobs", "-jobtype", "coordinator")).toMatch(
      new RegExp(`${id} +hourly +SUSPENDED 60 +MINUTE`),
    );
    await job("-resume", id);
    await job("-change", id, "-value", "concurrency=2");
    await app.begins("a", "a");
    expect(await job("-update", id, "-config", config, "-D", "colour=red")).toContain("+colour=red");
    await expect(job("-sladisable", id, "-action", "1")).rejects.toThrow("no coordinator with an SLA");
    await job("-kill", id);
    expect(await job("-info", id)).toMatch(/Status +: KILLED.*Concurrency : 2.*@2 +KILLED .*2020-01-01 01:00 GMT/s);

    app.clear("a.hold");
    expect(await job("-rerun", id, "-action", "2", "-refresh")).toContain(`${id}@2`);
    await reaches(`${id}@2`, "SUCCEEDED");
    expect(await job("-info", `${id}@2`, "-allruns")).toMatch(/-W +KILLED.*-W +SUCCEEDED/s);
  });

  test("OozieCLI submits a job that has no application", async () => {
    const folder = folderWith({ "in/words": "b\na\n" });
    const config = propertiesFile({
      "fs.default.name": "hdfs://localhost",
      "yarn.resourcemanager.address": "localhost",
      "oozie.libpath": `${folder}/lib`,
      "mapred.mapper.class": "org.apache.hadoop.mapred.lib.IdentityMapper",
      "mapred.reducer.class": "org.apache.hadoop.mapred.lib.IdentityReducer",
      "mapred.input.dir": `${folder}/in`,
      "mapred.output.dir": `${folder}/out`,
    });
    await reaches(idIn(await oozie.cli("mapreduce", "-config", config)), "SUCCEEDED");
    expect(filesIn(`${folder}/out`)).toEqual({ _SUCCESS: "", "part-00000": "0\tb\n2\ta\n" });
  });

  test("OozieCLI changes a coordinator's SLA", async () => {
    const sla = slaXml({ "nominal-time": "${coord:nominalTime()}", "should-end": "10" });
    const xml = coordinatorXml({ body: waitingFor(dataset("logs", { template: "${app}/logs" }), dataIn("logs")), sla });
    const app = folderWith({ "coordinator.xml": xml, "workflow.xml": NO_OP });
    const id = await oozie.api("run", { "user.name": "joe", app, "oozie.coord.application.path": app });
    await job("-sladisable", id);
    await job("-slaenable", id, "-date", "2020-01-01T01:00Z");
    await job("-slachange", id, "-action", "2", "-value", "sla-should-end=${2 * HOURS}");
    const { slaSummaryList } = await server.get(`sla?filter=parent_id=${id}`);
    expect(slaSummaryList.map(({ expectedEnd, nominalTime }) => (expectedEnd - nominalTime) / 60_000)).toEqual([
      10, 120, 10,
    ]);
    await job("-kill", id);
  });

  test("OozieCLI asks about the server", async () => {
    expect(await oozie.cli("admin", "-status")).toContain("System mode: NORMAL");
    expect(await oozie.cli("admin", "-version")).toContain("5.2.1");
    expect(await oozie.cli("admin", "-queuedump")).toContain("empty");
    expect(await oozie.cli("admin", "-purge", "wf=30;coord=7;bundle=7")).toContain("Purged 0 workflows");
  });

  test("the Java API operates a workflow", async () => {
    const app = steps("a", "b");
    app.set("b.hold");
    const before = Date.now() - 1000;
    const id = await oozie.api("run", app.workflow);
    await app.begins("a", "b");

    await oozie.api("suspend", id);
    expect(await oozie.api("getJobsInfo", "status=SUSPENDED", 1, 10)).toMatchObject([{ Id: id, User: "ann" }]);
    await oozie.api("resume", id);
    await oozie.api("kill", id);
    app.clear("b.hold");
    await oozie.api("reRun", id, { ...app.workflow, "oozie.wf.rerun.skip.nodes": "a" });
    await reaches(id, "SUCCEEDED");

    const info = await oozie.api("getJobInfo", id);
    expect(info).toMatchObject({ AppName: "test", Status: "SUCCEEDED", Run: 1 });
    expect(info.CreatedTime).toBeGreaterThanOrEqual(before);
    expect(info.Actions.map(({ Name }) => Name)).toEqual([":start:", "a", "b", "end"]);
    expect(app.begun()).toEqual(["a", "b", "b"]);
    await expect(oozie.api("getJobInfo", "nothing-W")).rejects.toThrow("E0604");
  });

  test("the Java API operates a coordinator in a bundle", async () => {
    const app = steps("a");
    app.set("a.hold");
    const bundle = await oozie.api("run", app.bundle);
    const [{ Id: id }] = (await oozie.api("getBundleJobInfo", bundle)).Coordinators;
    await app.begins("a");

    await oozie.api("suspend", id);
    expect(await oozie.api("getCoordJobsInfo", "status=SUSPENDED", 1, 10)).toMatchObject([
      { Id: id, BundleId: bundle },
    ]);
    await oozie.api("resume", id);
    await oozie.api("kill", id);
    app.clear("a.hold");
    await oozie.api("reRunCoord", id, "date", "2020-01-01T00:00Z", false, true);
    await reaches(`${id}@1`, "SUCCEEDED");

    expect(await oozie.cli("jobs", "-bulk", `bundle=${bundle}`)).toMatch(new RegExp(`hourly +${id}@2 +KILLED`));
    expect(await oozie.api("getCoordJobInfo", id)).toMatchObject({
      ExecutionOrder: "FIFO",
      StartTime: Date.parse("2020-01-01T00:00Z"),
      Actions: [
        { ActionNumber: 1, Status: "SUCCEEDED" },
        { ActionNumber: 2, Status: "KILLED" },
      ],
    });
  });
});
