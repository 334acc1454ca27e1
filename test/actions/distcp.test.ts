import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { distcp } from "../../lib/actions/distcp/index.ts";
import { parseXml } from "../../lib/oozie/xml/parse.ts";
import { fileStore } from "../../lib/store/files.ts";
import { filesIn, folderWith } from "../support/folders.ts";

const COUNTERS = "org.apache.hadoop.tools.mapred.CopyMapper$Counter";

function contextFor(line, files) {
  const args = line.split(" ").map((arg) => `<arg>${arg}</arg>`);
  return {
    body: parseXml(`<distcp>${args.join("")}</distcp>`, "workflow.xml"),
    root: { folder: folderWith(files), user: "ada" },
    run: { id: "1-W" },
    job: { scratch: folderWith() },
    signal: new AbortController().signal,
    deadline: Number.POSITIVE_INFINITY,
    store: fileStore,
  };
}

const sources = {
  "first/1": "one",
  "first/in/2": "two",
  "second/10": "ten",
  list: "/first/1\r\n\r\n/second\r\n",
  skip: ".*/in(/.*)?",
};
const older = { "t/1": "ONE", "t/extra/3": "x" };

// The layouts are those of "Update and Overwrite" in the DistCp guide.
test.each([
  ["/first /t", {}, { 1: "one", "in/2": "two" }],
  ["/first /t", older, { 1: "ONE", "extra/3": "x", "first/1": "one", "first/in/2": "two" }],
  ["/first hdfs://nn/second /t", {}, { "first/1": "one", "first/in/2": "two", "second/10": "ten" }],
  ["-update /first /second /t", {}, { 1: "one", "in/2": "two", 10: "ten" }],
  ["/first/1 /t", older, { 1: "ONE", "extra/3": "x" }],
  ["-update /first/1 /t", older, { 1: "one", "extra/3": "x" }],
  ["-overwrite -delete /first /t", older, { 1: "one", "in/2": "two" }],
  ["/first/1 /t/new", {}, { new: "one" }],
  ["-m 20 -pb -Da=b /{first,second}/1* /t", {}, { 1: "one", 10: "ten" }],
  ["-f /list /t", {}, { 1: "one", "second/10": "ten" }],
  ["-filters /skip -atomic /first /t", {}, { 1: "one" }],
  ["-i -update /first /t", { "t/1/x": "x" }, { "1/x": "x", "in/2": "two" }],
])("distcp %s (case %#)", async (line, before, expected) => {
  const context = contextFor(line, { ...sources, ...before });
  await distcp.start(context);
  expect(filesIn(join(context.root.folder, "t"))).toEqual(expected);
});

test("-update skips what is the same, and no option's value reaches a note", async () => {
  const context = contextFor("-Dfs.s3a.secret.key=hush -D other=hush -update /first /t", { ...sources, "t/1": "one" });
  const { counters, notes } = await distcp.start(context);
  expect(counters[COUNTERS]).toMatchObject({ SKIP: 1, COPY: 1, BYTESCOPIED: 3 });
  expect(notes).toEqual(["These options have no effect here: -Dfs.s3a.secret.key -D"]);
});

test.each([
  ["/none /t", "The source /none does not exist"],
  ["-updaet /first /t", 'Did you mean "-update"?'],
  ["/first", "needs either sources"],
  ["-delete /first /t", "-delete needs -update"],
  ["-update /first /again /t", "would both be copied"],
  ["/first /list", "is a file"],
  ["-update -delete /first/in /first", "would remove the source"],
])("distcp %s is refused, and changes nothing", async (line, message) => {
  const files = { ...sources, "again/1": "1" };
  const context = contextFor(line, files);
  await expect(distcp.start(context)).rejects.toThrow(message);
  expect(filesIn(context.root.folder)).toEqual(files);
});

test("a copy that runs short of time goes on in later calls, and with -atomic appears only at the end", async () => {
  const context = { ...contextFor("-atomic /first /t", sources), deadline: 0 };
  const target = join(context.root.folder, "t");
  let calls = 1;
  for (; (await distcp.start(context)).do === "wait"; calls++) expect(existsSync(target)).toBe(false);
  expect(calls).toBeGreaterThan(2);
  expect(filesIn(target)).toEqual({ 1: "one", "in/2": "two" });
});
