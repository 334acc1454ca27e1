import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { UserError } from "../../../lib/errors.ts";
import { codecNamed } from "../../../lib/formats/codecs/index.ts";
import { indexLzop } from "../../../lib/formats/codecs/lzop.ts";
import { shared } from "../../support/folders.ts";
import { needs, SHARED } from "../../support/needs.ts";
import { contextWith, memoryStore, noise, proseLines, readFile, readSplits, valuesOf } from "../reading.ts";

const lines = proseLines(40_000);
const prose = Buffer.from(`${lines.join("\n")}\n`);
const SAMPLES = [
  Buffer.alloc(0),
  Buffer.from("a"),
  Buffer.from("abcd".repeat(9)),
  Buffer.alloc(3e6),
  noise(3e5),
  prose,
];
const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");
const joined = (records) => valuesOf(records).join("\n");

const stored = (files, chunkSize = 50_000) => contextWith({}, memoryStore(files, chunkSize));

describe.each(["deflate", "gzip", "bzip2", "snappy", "lz4", "zstd", "lzop", "lzo"])("%s", async (name) => {
  const kind = codecNamed(name);
  const codec = await kind.load();
  const path = `/f${kind.extension}`;
  const small = codec.compress(Buffer.from(`${lines.slice(0, 12).join("\n")}\n`));

  test("gives back what it compressed", () => {
    for (const sample of SAMPLES) expect(digest(codec.decompress(codec.compress(sample)))).toBe(digest(sample));
  });

  test.each([1, 7, 1000])("reads files that are joined end to end, in chunks of %i", async (chunkSize) => {
    const bytes = Buffer.concat(["a\nb", "", "c\nd\n"].map((text) => codec.compress(Buffer.from(text))));
    expect(valuesOf(await readFile(path, stored({ [path]: bytes }, chunkSize), 20))).toEqual(["a", "bc", "d"]);
  });

  test("fails by name wherever a file is cut short", async () => {
    for (let length = 1; length < small.length; length++) {
      const error = await readFile(path, stored({ [path]: small.subarray(0, length) }), 60).catch((error) => error);
      expect(error, `cut at ${length}`).toBeInstanceOf(UserError);
      expect(error.message).toContain(`${path} is damaged`);
    }
  });

  // Hadoop's own framing, and the zstd frames that Hadoop and windrow write, have no checksum.
  if (["deflate", "gzip", "bzip2", "lzop"].includes(name))
    test("never misreads a file with a changed byte", async () => {
      for (let at = 0; at < small.length; at++) {
        const bytes = Buffer.from(small);
        bytes[at] ^= 0x24;
        const result = await readFile(path, stored({ [path]: bytes }), 60).catch((error) => error);
        if (result instanceof UserError) expect(result.message).toContain(path);
        else expect(valuesOf(result), `byte ${at}`).toEqual(lines.slice(0, 12));
      }
    });

  test("fails on a file that is not compressed, or has rubbish at its end", async () => {
    for (const bytes of [prose, Buffer.concat([small, Buffer.from("rubbish")])]) {
      await expect(readFile(path, stored({ [path]: bytes }))).rejects.toThrow(`${path} is damaged`);
    }
  });

  test("does not blame the file when the store fails", async () => {
    const store = memoryStore({ [path]: small });
    store.read = async function* () {
      yield small.subarray(0, 20);
      throw new Error("socket hang up");
    };
    await expect(readFile(path, contextWith({}, store))).rejects.toThrow(/^socket hang up$/);
  });
});

const tool = (command, args, input) => execFileSync(command, args, { input, maxBuffer: 1 << 26 });

describe("the usual tools", needs("gzip", "bzip2", "zstd", "lzop"), () => {
  test.each(["gzip", "bzip2", "zstd", "lzop"])("%s reads what windrow wrote, and the reverse", async (name) => {
    const codec = await codecNamed(name).load();
    for (const sample of SAMPLES) {
      expect(digest(tool(name, ["-dc"], codec.compress(sample)))).toBe(digest(sample));
      for (const level of ["-1", "-9"])
        expect(digest(codec.decompress(tool(name, [level], sample)))).toBe(digest(sample));
    }
  });

  test("zstd's checksum is checked", async () => {
    const bytes = tool("zstd", [], noise(1000));
    bytes[500] ^= 1;
    await expect(readFile("/f.zst", stored({ "/f.zst": bytes }))).rejects.toThrow(/f.zst is damaged.*checksum/);
  });

  test.each([9_000, 60_000])("bzip2 with several streams is read in splits of %i", async (splitSize) => {
    const bytes = Buffer.concat(
      [prose.subarray(0, 333_333), prose.subarray(333_333)].map((half) => tool("bzip2", ["-1"], half)),
    );
    const splits = await readSplits("/f.bz2", stored({ "/f.bz2": bytes }), splitSize);
    expect(splits.filter((records) => records.length > 0).length).toBeGreaterThan(3);
    expect(joined(splits.flat())).toBe(lines.join("\n"));
  });

  test("lzop is one split until it has an index, and a stale index is refused", async () => {
    const files = { "/f.lzo": tool("lzop", [], prose) };
    const context = stored(files);
    const index = async () => indexLzop(await context.store.stat("/f.lzo"), context.store);
    expect(await readSplits("/f.lzo", context, 1000)).toHaveLength(1);

    files["/f.lzo.index"] = await index();
    const splits = await readSplits("/f.lzo", context, 1000);
    expect(splits).toHaveLength(Math.ceil(prose.length / (256 << 10)));
    expect(joined(splits.flat())).toBe(lines.join("\n"));
    expect(joined(await readFile("/f.lzo", context, 300_000))).toBe(lines.join("\n"));

    files["/f.lzo"] = tool("lzop", [], Buffer.concat([Buffer.from("new\n"), prose]));
    await expect(readFile("/f.lzo", context, 1000)).rejects.toThrow("/f.lzo.index is not the index of /f.lzo");
  });
});

test("a file in LZ4's own frame format is told apart from a damaged one", async () => {
  const context = stored({ "/f.lz4": Buffer.from("04224d186440a700000000055dcc02", "hex") });
  await expect(readFile("/f.lz4", context)).rejects.toThrow("LZ4's own frame format");
});

describe("public samples", needs(SHARED), () => {
  test.each([
    ["blockEndingInCR.txt.bz2", 41052, [136498, 70000]],
    ["blockEndingInCRThenLF.txt.bz2", 41052, [136498, 70000]],
    ["recordSpanningMultipleSplits.txt", 4, [1, 10]],
    ["recordSpanningMultipleSplits.txt.bz2", 4, [10, 50]],
    ["testBOM.txt", 2, [1, 2, 10]],
  ])("%s has %i lines, however it is split", async (name, count, splitSizes) => {
    const path = shared(`corpus/formats/lines/${name}`);
    const whole = await readFile(path, contextWith());
    expect(whole).toHaveLength(count);
    for (const size of splitSizes) expect(joined(await readFile(path, contextWith(), size))).toBe(joined(whole));
  });

  test("lzop files with each kind of checksum", async () => {
    const folder = shared("corpus/formats/lzo");
    const codec = await codecNamed("lzop").load();
    const names = readdirSync(folder).filter((name) => name.endsWith(".lzo"));
    expect(names).toHaveLength(5);
    for (const name of names) {
      expect(digest(codec.decompress(readFileSync(join(folder, name))))).toBe(
        digest(readFileSync(join(folder, "test.expected.txt"))),
      );
    }
  });
});
