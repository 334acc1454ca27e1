import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packageCoordinator } from "../../../../cdk/coordinator-packaging.ts";
import { remove, suspend } from "../../../../lib/coordinators/control.ts";
import { bundleInfo } from "../../../../lib/coordinators/info.ts";
import { deployedHandler } from "../../../../lib/engines/aws/coordinators/handler.ts";
import {
  coordinatorXml,
  dataIn,
  dataset,
  handleOn,
  NO_OP,
  stillEngine,
  waitingFor,
} from "../../../support/coordinators.ts";
import { folderWith } from "../../../support/folders.ts";
import { configuration } from "../../../support/workflows.ts";

const member = (name, app) =>
  `<coordinator name="${name}"><app-path>/apps/all/${app}</app-path>${configuration({ who: `${name}-\${late}` })}</coordinator>`;

const bundleXml = (kickOff, ...members) => `<bundle-app xmlns="uri:oozie:bundle:0.2" name="all">
  <controls><kick-off-time>${kickOff}</kick-off-time></controls>${members.join("")}</bundle-app>`;

test("a bundle in a stack is one job, and deploying it again runs nothing twice", async () => {
  const once = { end: "2020-01-01T01:00Z" };
  const app = folderWith({
    "plain/coordinator.xml": coordinatorXml(once),
    "plain/coord-config-default.xml": configuration({ colour: "teal", who: "nobody" }),
    "plain/workflow.xml": NO_OP,
    "waits/coordinator.xml": coordinatorXml({ ...once, body: waitingFor(dataset("in", { flag: "go" }), dataIn("in")) }),
    "waits/workflow.xml": NO_OP,
  });
  const engine = { ...stillEngine(), home: `${folderWith()}/_windrow` };

  /** `late` stands for a token, whose value the synth does not know. */
  async function deployAndTick(xml) {
    writeFileSync(`${app}/bundle.xml`, xml);
    const folder = folderWith();
    const keys = await packageCoordinator(app, folder, { late: "token" });
    const { id } = await deployedHandler(engine, { folder, key: "key", properties: { late: "known" } })({});
    return { keys, ...(await bundleInfo(engine, id)) };
  }

  const early = await deployAndTick(bundleXml("2999-01-01T00:00Z", member("a", "plain")));
  expect(early).toMatchObject({ name: "all", status: "PREP", keys: [] });

  const { id, coordinators } = await deployAndTick(bundleXml("2020-01-01T00:00Z", member("a", "plain")));
  const a = handleOn(engine, coordinators[0].id);
  expect(await a.propertiesOf(1)).toMatchObject({ who: "a-known", colour: "teal" });
  await a.finish(1);
  expect(await remove(engine, id)).toBe(false);

  const later = await deployAndTick(bundleXml("2020-01-01T00:00Z", member("b", "waits"), member("a", "plain")));
  expect(later).toMatchObject({
    id: early.id,
    keys: [{ suffix: "go" }],
    coordinators: [
      { name: "b", status: "RUNNING", submission: { bundle: id } },
      { name: "a", status: "SUCCEEDED", id: a.id },
    ],
  });
  expect(engine.started).toHaveLength(1);
  await suspend(engine, id);
  expect((await bundleInfo(engine, id)).status).toBe("SUSPENDED");

  await expect(deployAndTick(bundleXml("2020-01-01T00:00Z", member("${late}", "plain")))).rejects.toThrow("CDK token");
});
