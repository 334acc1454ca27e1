import { join } from "node:path";
import { expect, test } from "vitest";
import { prepare } from "../../lib/actions/prepare.ts";
import { parseXml } from "../../lib/oozie/xml/parse.ts";
import { fileStore } from "../../lib/store/files.ts";
import { filesIn, folderWith } from "../support/folders.ts";

test("only what the workflow writes is a glob: not the name of the root, nor of --output", async () => {
  const neighbours = { "root1/a.tmp": "", "out1/part": "" };
  const folder = folderWith({ ...neighbours, "root[1]/a.tmp": "", "out[1]/part": "" });
  const root = { folder: join(folder, "root[1]"), user: "ada", mounts: { output: join(folder, "out[1]") } };
  const xml = '<shell><prepare><delete path="/*.tmp"/><delete path="/_mounts/output"/></prepare></shell>';
  await prepare({ body: parseXml(xml, "workflow.xml"), root, store: fileStore });
  expect(filesIn(folder)).toEqual(neighbours);
});
