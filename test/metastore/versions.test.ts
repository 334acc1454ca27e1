import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { withLease } from "../../lib/metastore/lease.ts";
import { latestIn, saveVersion } from "../../lib/metastore/versions.ts";
import { fileStore } from "../../lib/store/files.ts";
import { putRecord } from "../../lib/store/records.ts";
import { folderWith } from "../support/folders.ts";

const tablesNamed = (...names) => ({ TBLS: { columns: ["TBL_NAME"], rows: names.map((name) => [name]) } });
const namesIn = ({ tables }) => tables.TBLS?.rows.flat() ?? [];

async function addTable(folder, name) {
  const base = await latestIn(fileStore, folder);
  await sleep(5);
  return saveVersion(fileStore, folder, base, tablesNamed(...namesIn(base), name));
}

test("writers that overlap take turns, and lose nothing", async () => {
  const folder = folderWith();
  const names = [..."abcdefghijkl"];
  await Promise.all(names.map((name) => withLease(fileStore, `${folder}/lease`, () => addTable(folder, name))));
  expect(namesIn(await latestIn(fileStore, folder)).sort()).toEqual(names);
  expect((await fileStore.list(folder, { recursive: true })).length).toBeLessThan(names.length);
});

test.each([1, 8])("a writer that has stalled for %i versions saves nothing", async (count) => {
  const folder = folderWith();
  const stale = await addTable(folder, "first");
  for (let i = 0; i < count; i++) await addTable(folder, "later");
  await expect(saveVersion(fileStore, folder, stale, tablesNamed("lost"))).rejects.toThrow("is not saved");
  expect(namesIn(await latestIn(fileStore, folder))).toEqual(["first", ...Array(count).fill("later")]);
});

test("the turn of a writer that has died runs out, and one that throws gives its turn up", async () => {
  const folder = folderWith();
  const until = Date.now() + 200;
  await putRecord(fileStore, `${folder}/turn-1.json`, { holder: "dead", until });
  expect(await withLease(fileStore, folder, async () => Date.now())).toBeGreaterThanOrEqual(until);
  await expect(withLease(fileStore, folder, () => Promise.reject(new Error("no")))).rejects.toThrow("no");
  expect(JSON.parse(String(await fileStore.get(`${folder}/turn-3.json`)))).toMatchObject({ until: 0 });
});
