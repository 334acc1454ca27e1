import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { checkJob } from "../../../lib/programs/typescript/check-job.ts";
import { fs } from "../../cli/fs-session.ts";
import { writeFile } from "../../formats/reading.ts";
import { windrow } from "../../support/command.ts";
import { filesIn, folderWith, project } from "../../support/folders.ts";
import { contextOf, driveJob, loaderOf, newJobRef, SPLIT_SIZE, specOf } from "../../support/jobs.ts";

async function run(job, files, properties) {
  const root = folderWith(files);
  const context = contextOf({ loadProgram: (view) => loaderOf(checkJob(job))(view) });
  const result = await driveJob(context, newJobRef(), specOf(root, { [SPLIT_SIZE]: "16", ...properties }));
  const text = async (glob = "part-*") =>
    Buffer.from((await fs(["-text", `${root}/out/${glob}`])).stdout, "latin1").toString();
  return { ...result, out: `${root}/out`, text };
}

test("the join example runs as its comment says", async () => {
  const output = join(folderWith(), "totals");
  const inputs = ["--input", "customers=customers.csv", "--input", "orders=orders.jsonl"];
  const { status, stderr } = await windrow(["run", "job.ts", ...inputs, "--output", output], {
    cwd: join(project, "examples/join"),
  });
  expect(status, stderr).toBe(0);
  expect((await fs(["-text", `${output}/part-*`])).stdout).toBe(
    '{"name":"Harbour Books, Ltd","orders":2,"total":42.5}\n{"name":"Mill Lane Bakery","orders":0,"total":0}\n',
  );
  expect((await fs(["-cat", `${output}/orphans-r-*.csv`])).stdout).toBe("id,total\n3,4\n");
});

test("a folder called year=2020 is a path, not the name of an input", async () => {
  const cwd = folderWith({ "year=2020/f": "b\na\n", "job.js": "export default {};" });
  await windrow(["run", "job.js", "--input", "year=20*", "--output", "out"], { cwd });
  expect(filesIn(`${cwd}/out`)["part-r-00000"]).toBe("a\nb\n");
});

test.each(["jsonl", "avro", "parquet"])("with no map, rows are converted from CSV to %s and back", async (format) => {
  const input = { format: "csv", columns: { name: "string", age: "integer?" } };
  const csv = 'name,age\n"Ada\nL",36\nBo,\n';
  const there = await run({ input, output: { format, codec: "zstd" } }, { "in/f": csv }, { [SPLIT_SIZE]: "1000" });
  const parts = Object.entries(filesIn(there.out, null)).map(([name, bytes]) => [`in/${name}`, bytes]);
  const back = await run({ input: format, output: "csv" }, Object.fromEntries(parts), { [SPLIT_SIZE]: "1000" });
  expect(await back.text()).toBe(csv);
});

test("pairs reach map as key and value, and with no map are sorted as they are", async () => {
  const pairs = await writeFile(
    [
      [10, "b"],
      [9, "a"],
    ],
    { "windrow.output.format": "sequencefile" },
  );
  const files = { "in/f": filesIn(join(pairs, ".."), null).part };
  const output = { format: "sequencefile", codec: "lz4", keyClass: "DoubleWritable" };
  expect(await (await run({ input: "sequencefile", output }, files)).text()).toBe("9.0\ta\n10.0\tb\n");
  const swap = { input: { format: "keyvalue", separator: "=" }, map: ({ key, value }, emit) => emit(value, key) };
  expect(await (await run(swap, { "in/f": "k=v=w\nalone\n" })).text()).toBe("\talone\nv=w\tk\n");
});

test("a named output has its own format, and leaves a file only where it is written", async () => {
  const job = {
    output: { format: "text", codec: "gzip", separator: "," },
    outputs: { odd: "jsonl", unused: "text" },
    map: (line, emit, context) => (line === "?" ? context.emitTo("odd", { at: context.offset }) : emit(line, 1)),
  };
  const files = filesIn((await run(job, { "in/f": "a\n?\n" })).out, null);
  expect(Object.keys(files)).toEqual(["_SUCCESS", "odd-m-00000.jsonl", "part-r-00000.gz"]);
  expect(String(files["odd-m-00000.jsonl"])).toBe('{"at":2}\n');
  expect(String(gunzipSync(files["part-r-00000.gz"]))).toBe("a,1\n");
});

test("UTF-16 is understood, and Latin-1 passes through with one warning unless it is named", async () => {
  const job = { map: (line, emit) => emit([line.toUpperCase(), line.length]) };
  const text = "café au lait\r\nthé\r\n";
  const clean = "CAFÉ AU LAIT\t12\nTHÉ\t3\n";
  expect(await (await run(job, { "in/f": Buffer.from(`\ufeff${text}`, "utf16le") })).text()).toBe(clean);

  const latin1 = { "in/f": Buffer.from(text, "latin1") };
  expect(await (await run({ ...job, input: { format: "text", encoding: "latin1" } }, latin1)).text()).toBe(clean);
  const { notes, out } = await run(job, latin1);
  expect(notes).toEqual([expect.stringMatching(/in\/f is not UTF-8.*Latin-1/)]);
  expect(filesIn(out, "latin1")["part-r-00000"]).toBe("CAFé AU LAIT\t12\nTHé\t3\n");
});

const map = () => {};
test.each([
  [{ input: "xml" }, '"input" needs a format, one of text'],
  [{ input: { format: "csv", seperator: ";" } }, '"input.seperator" is not an option of csv'],
  [{ input: { format: "csv", header: "yes" } }, '"input.header" must be true or false'],
  [{ input: "csv", order: "total" }, "no key to sort by"],
  [{ output: { format: "text", codec: "rar" } }, "no codec rar"],
  [{ outputs: { x: { format: "avro", codec: "lz4" } } }, "cannot be compressed with lz4"],
  [{ outputs: { part: "text" } }, 'not "part"'],
  [{ map: (line, _emit, context) => context.emitTo("x", line) }, '"x", which is not one of its outputs'],
  [{ inputs: { a: "text", b: "text" }, map: { a: map } }, "a function for each of the inputs, a, b"],
  [{ inputs: { a: "text" } }, "a function for each of the inputs, a"],
  [{ inputs: { a: "text" }, map: { a: map } }, "/in does not say which of the job's inputs it is"],
])("the job %j fails with the reason", async (job, message) => {
  expect((await run(job, { "in/f": "a\n" })).message).toContain(message);
});

test("a binary file that is read as text fails with the format that would read it", async () => {
  const path = await writeFile([[{ a: 1 }, null]], { "windrow.output.format": "parquet" });
  const { message } = await run(
    { map },
    { "in/f": filesIn(join(path, ".."), null)["part.parquet"] },
    { [SPLIT_SIZE]: "9999" },
  );
  expect(message).toContain("in/f is not text: the input format parquet reads it");
});
