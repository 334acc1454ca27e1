// Hadoop's own example programs, through `windrow jar` and on real Hadoop.
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openStore } from "../../lib/store/open.ts";
import { windrow } from "../support/command.ts";
import { filesIn, folderWith } from "../support/folders.ts";
import { fetchedJar, hadoopJavaOptions, startHadoop } from "../support/hadoop.ts";

const EXAMPLES = "org.apache.hadoop.examples";

const DATA = {
  "text/a": "make hay while the sun shines\nthe hay is in the barn\n",
  "text/b": "hay hay\r\nfür die Kühe",
  "pairs/a": Array.from({ length: 200 }, (_, i) => `${((i * 31) % 17) - 8} ${((i * 57) % 101) - 50}\n`).join(""),
};

/** `rootWith` makes a root that holds these files, and `options` choose the engine. */
export function jarSuite(rootWith, options = []) {
  const store = openStore();
  let root, local, hadoop;
  beforeAll(async () => {
    [root, local, hadoop] = [await rootWith(DATA), folderWith(DATA), startHadoop()];
  });
  afterAll(() => hadoop?.stop());

  /** A word that starts with a slash is a path. Gives what each printed, once the last path holds the same for both. */
  async function compare(program, className, args) {
    const localArgs = args.map((arg) => (arg.startsWith("/") ? join(local, arg) : arg));
    const reference = className
      ? hadoop.tool(`${EXAMPLES}.${className}`, localArgs)
      : promisify(execFile)("java", [
          "-XX:TieredStopAtLevel=1",
          ...hadoopJavaOptions(),
          `${EXAMPLES}.ExampleDriver`,
          program,
          ...localArgs,
        ]);
    const jar = fetchedJar("hadoop-mapreduce-examples");
    const [expected, actual] = await Promise.all([
      reference,
      windrow(["jar", jar, program, ...args, "--root", root, ...options]),
    ]);
    expect(actual.status, actual.stderr).toBe(0);

    const output = args.findLast((arg) => arg.startsWith("/"));
    if (output) {
      const files = Object.entries(filesIn(join(local, output), "latin1")).filter(([name]) => !name.endsWith(".crc"));
      expect(await contentsOf(root + output)).toEqual(Object.fromEntries(files));
    }
    return { expected: String(expected.stdout), ...actual };
  }

  async function contentsOf(folder) {
    const read = async ({ path }) => [path.slice(folder.length + 1), (await store.get(path)).toString("latin1")];
    return Object.fromEntries(await Promise.all((await store.list(folder, { recursive: true })).map(read)));
  }

  test("wordcount, whose driver sees the job's progress and counters", async () => {
    const { stderr } = await compare("wordcount", undefined, ["-D", "mapreduce.job.reduces=2", "/text", "/counts"]);
    expect(stderr).toMatch(/map 100% reduce 100%.*Launched map tasks=2.*Map input records=4/s);
  });

  test("grep, which runs two jobs", () => compare("grep", "Grep", ["/text", "/matches", "hay|the|s\\w+"]));

  test("secondarysort", () => compare("secondarysort", undefined, ["/pairs", "/sorted-pairs"]));

  test("pi", async () => {
    const { expected, stdout } = await compare("pi", "QuasiMonteCarlo", ["2", "1000"]);
    expect(stdout).toContain(/Estimated value of Pi is 3.\d+/.exec(expected)[0]);
  });

  // Hadoop's local mode runs one teragen map, whatever it is asked for.
  test("teragen, terasort and teravalidate", async () => {
    await compare("teragen", "terasort.TeraGen", ["-D", "mapreduce.job.maps=1", "5000", "/tera"]);
    const sampling = ["-D", "mapreduce.terasort.partitions.sample=5000", "-D", "mapreduce.job.reduces=2"];
    await compare("terasort", "terasort.TeraSort", [...sampling, "/tera", "/sorted"]);
    await compare("teravalidate", "terasort.TeraValidate", ["/sorted", "/report"]);
    expect((await contentsOf(`${root}/report`))["part-r-00000"]).toMatch(/^checksum\t\w+\n$/);
  }, 400_000);
}
