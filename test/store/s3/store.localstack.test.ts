import { expect, test } from "vitest";
import { openStore } from "../../../lib/store/open.ts";
import { useBucket } from "../../support/buckets.ts";
import { filesIn, folderWith } from "../../support/folders.ts";
import { conformance } from "../conformance.ts";

const bucket = useBucket();

conformance(openStore, bucket.folder);

test("a folder moves from files to S3 and back", async () => {
  const store = openStore();
  const files = { "a b": "one", "deep/er/b": "two", nothing: "" };
  const [source, remote, target] = [folderWith(files), bucket.folder(), `${folderWith()}/back`];
  await store.makeFolder(`${source}/empty`);
  await store.move(source, remote);
  await store.move(remote, target);
  expect(filesIn(target)).toEqual(files);
  expect((await store.stat(`${target}/empty`)).kind).toBe("folder");
  expect([await store.stat(source), await store.stat(remote)]).toEqual([undefined, undefined]);
});
