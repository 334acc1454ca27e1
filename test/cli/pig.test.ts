import { describe, expect, test } from "vitest";
import { windrow } from "../support/command.ts";
import { filesIn, folderWith } from "../support/folders.ts";
import { JAVA, needs } from "../support/needs.ts";

test.each([
  [[], "Give a script"],
  [["-x", "tez", "-f", "a.pig"], "Pig cannot run on tez"],
])("pig %j is refused", async (args, message) => {
  expect(await windrow(["pig", ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

const FARMS = ["north", "south", "éast", "west"];
const LOADS = Array.from({ length: 200 }, (_, i) => ({ farm: (i * i + (i >> 3)) % 5, bales: (i * 37) % 101 }));

const REPORT = `
loads = LOAD 'loads' USING PigStorage(',') AS (farm:int, bales:int);
farms = LOAD 'farms' AS (id:int, name:chararray);
heavy = FILTER loads BY bales >= $LEAST;
sums = FOREACH (GROUP heavy BY farm) GENERATE group AS farm, SUM(heavy.bales) AS total;
STORE sums INTO '$OUTPUT/sums' USING AvroStorage();
exec;
sums = LOAD '$OUTPUT/sums' USING AvroStorage();
named = FOREACH (JOIN sums BY farm, farms BY id) GENERATE name, total;
ranked = ORDER named BY total DESC PARALLEL 2;
STORE ranked INTO '$OUTPUT/ranked';
`;

function expectedReport(least) {
  const heavy = LOADS.filter(({ bales }) => bales >= least);
  const totalOf = (id) => heavy.filter(({ farm }) => farm === id).reduce((sum, { bales }) => sum + bales, 0);
  const rows = FARMS.map((name, id) => ({ name, total: totalOf(id) })).sort((a, b) => b.total - a.total);
  return rows.map(({ name, total }) => `${name}\t${total}\n`).join("");
}

describe("windrow pig", needs(...JAVA), () => {
  test("filters, groups, joins and orders, through Avro, as Pig's local mode does", { timeout: 600_000 }, async () => {
    const cwd = folderWith({
      loads: LOADS.map(({ farm, bales }) => `${farm},${bales}\n`).join(""),
      farms: FARMS.map((name, id) => `${id}\t${name}\n`).join(""),
      "report.pig": REPORT,
    });
    async function run(output, ...options) {
      const args = [
        "pig",
        ...options,
        "-param",
        "LEAST=40",
        "-param",
        `OUTPUT=${output}`,
        "-f",
        "report.pig",
        "--json",
      ];
      const { status, stdout, stderr } = await windrow(args, { cwd });
      expect(status, stderr).toBe(0);
      const parts = Object.entries(filesIn(`${cwd}/${output}/ranked`)).filter(([name]) => name.startsWith("part-"));
      return { jobs: JSON.parse(stdout).actions.length, rows: parts.map(([, rows]) => rows).join("") };
    }
    const rows = expectedReport(40);
    // An order takes two jobs: one samples the keys.
    expect(await run("here", "--workers", "1")).toEqual({ jobs: 4, rows });
    expect(await run("local", "-x", "local")).toEqual({ jobs: 0, rows });
  });

  test("gives Pig's message for statements that are wrong", async () => {
    const { status, stderr } = await windrow(["pig", "-e", "a = LAOD 'in';"], { cwd: folderWith() });
    expect(status).not.toBe(0);
    expect(stderr).toMatch(/ERROR 1200: <line 1, column \d+>/);
  });
});
