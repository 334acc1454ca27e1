// HCatalog with the metastore in the root, which Hive itself fills.

import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { jarSet } from "../../../lib/jvm/jars.ts";
import { exists } from "../../../lib/metastore/hcatalog/partitions.ts";
import { fileStore } from "../../../lib/store/files.ts";
import { windrow } from "../../support/command.ts";
import { filesIn, folderWith, shared } from "../../support/folders.ts";
import { compileJar, library } from "../../support/java.ts";
import { JAVA, needs, SHARED } from "../../support/needs.ts";
import { action, configuration, workflowXml } from "../../support/workflows.ts";

const TABLES = `
CREATE TABLE invites (guest STRING) PARTITIONED BY (ds STRING, region STRING);
CREATE TABLE oozie LIKE invites;
ALTER TABLE invites ADD PARTITION (ds='2010-01-01', region='usa') PARTITION (ds='2010-01-01', region='it\\'s;é')
  PARTITION (ds='2010-01-02', region='usa');`;

const COPY = `
everyone = LOAD '$DB.$TABLE' USING org.apache.hive.hcatalog.pig.HCatLoader();
invited = FOREACH (FILTER everyone BY $FILTER) GENERATE UPPER(guest) AS guest;
STORE invited INTO '$OUTPUT_DB.$OUTPUT_TABLE' USING org.apache.hive.hcatalog.pig.HCatStorer('$OUTPUT_PARTITION');`;

describe("the root's metastore", { ...needs(...JAVA), timeout: 600_000 }, () => {
  const root = folderWith();
  const warehouse = join(root, "user/hive/warehouse");
  const uriOf = (path) => `hcat://127.0.0.1:9/default/${path}`;
  const has = (path) => exists({ store: fileStore, root: { folder: root, user: "ada" }, properties: {} }, uriOf(path));

  beforeAll(async () => {
    const { status, stderr } = await windrow(["hive", "--root", root, "-e", TABLES]);
    expect(status, stderr).toBe(0);
    await fileStore.put(`${warehouse}/invites/ds=2010-01-01/region=usa/guests`, Buffer.from("ann\nbo\n"));
    await fileStore.put(`${warehouse}/invites/ds=2010-01-02/region=usa/guests`, Buffer.from("cy\n"));
  });

  test("Oozie's hcatalog example copies a partition with HCatLoader and HCatStorer", needs(SHARED), async () => {
    const app = folderWith({ "id.pig": COPY, "lib/hive-site.xml": configuration({}) });
    cpSync(shared("corpus/oozie/examples/apps/hcatalog"), app, { recursive: true });
    // Its second action would store the same partition again, which HCatalog refuses.
    const settings = ["end=2010-01-01T01:10Z", "hcatNode=hcat://127.0.0.1:9"].flatMap((setting) => ["-D", setting]);
    const { status, stderr } = await windrow(["run", app, "--root", root, "--workers", "1", ...settings]);
    expect(status, stderr).toBe(0);
    expect(await has("oozie/ds=2011-01-01;region=usa")).toBe(true);
    expect(readFileSync(`${warehouse}/oozie/ds=2011-01-01/region=usa/part-m-00000`, "utf8")).toBe("ANN\nBO\n");
  });

  test("a delete drops each partition that has its values, with its files, as a java action sees", async () => {
    expect(await has("invites/region=it's%3Bé")).toBe(true);
    const java = `<java><prepare><delete path="${uriOf("invites/ds=2010-01-01")}"/></prepare>
      <main-class>fixture.Partitions</main-class><arg>invites</arg><arg>${root}/left</arg></java>`;
    const jar = await compileJar("test/metastore/hcatalog/fixtures", await jarSet("hive"));
    const app = folderWith({ "workflow.xml": workflowXml([action("list", java)]), ...library(jar) });
    const { status, stderr } = await windrow(["run", app, "--root", root, "-D", "oozie.action.sharelib.for.java=hive"]);
    expect(status, stderr).toBe(0);
    expect(readFileSync(`${root}/left`, "utf8")).toBe("ds=2010-01-02/region=usa\n");
    expect([await has("invites/ds=2010-01-01"), await has("invites/ds=2010-01-02")]).toEqual([false, true]);
    expect(filesIn(`${warehouse}/invites`)).toEqual({ "ds=2010-01-02/region=usa/guests": "cy\n" });
  });
});
