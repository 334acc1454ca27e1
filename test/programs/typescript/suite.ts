// What must hold for a TypeScript job on either engine, through the command line.

import { join } from "node:path";
import { expect, test } from "vitest";
import { range } from "../../../lib/concurrently.ts";
import { randomOf } from "../../simulation/world.ts";
import { filesIn, folderWith, project } from "../../support/folders.ts";
import { SLOW } from "../../support/needs.ts";
import { action, configuration, jobFile, mapReduce, workflowXml } from "../../support/workflows.ts";

const SESSIONS = `
  with marked as (
    select *, coalesce(time - lag(time) over (partition by "user" order by time) > $gap * 60, true)::int as is_new
    from read_csv($clicks)),
  numbered as (select *, sum(is_new) over (partition by "user" order by time) as session from marked)
  select concat_ws(',', "user", coalesce(country, 'unknown'), min(time), max(time), count(*), arg_min(page, time))
  from numbered left join read_csv($users) using ("user") group by "user", country, session`;

/** About one attempt in three fails: at its start, after it has emitted, or at its end. */
const FLAKY = `
  import job from "./job.ts";
  let callsLeft = Math.random() < 0.35 ? Math.floor(Math.random() ** 3 * 40) : Infinity;
  const flaky = (call) => (...given) => {
    if (callsLeft-- <= 0) throw new Error("bad luck");
    return call(...given);
  };
  const cleanup = () => { if (callsLeft < Infinity) throw new Error("bad luck"); };
  export default { ...job, setup: flaky(job.setup), map: flaky(job.map), reduce: flaky(job.reduce), cleanup };`;

/** `place(files)` gives a folder that the engine can read, `read(folder)` its files, and `command` runs windrow on it. */
export function jobSuite({ command, place, read, uploadedFor = () => ({}) }) {
  async function run(files, target, input, more = []) {
    const cwd = folderWith(files);
    const data = await place({ "in/a": input });
    const ran = await command(["run", target, "--input", `${data}/in`, "--output", `${data}/out`, "--json", ...more], {
      cwd,
    });
    const output = Object.entries(await read(data)).filter(([name]) => name.startsWith("out/"));
    const lines = output.flatMap(([, text]) => text.split("\n").slice(0, -1));
    return { ...ran, lines, cwd, said: ran.stdout + ran.stderr };
  }
  const paths = { "mapred.input.dir": "${input}", "mapred.output.dir": "${output}" };

  test("the sessions example gives DuckDB's answer while attempts fail at random", SLOW, async () => {
    const { below, pick } = randomOf(16);
    const clicks = range(6000).map((n) => `u${below(40)},${(n * 7919) % 100_003},${pick(["/", "/a", "/b"])}\n`);
    const input = `user,time,page\n${clicks.join("")}`;
    const users = `user,country\n${range(30)
      .map((n) => `u${n},${pick(["IE", "NZ", "PE"])}\n`)
      .join("")}`;
    const files = {
      ...filesIn(join(project, "examples/sessions")),
      "flaky.ts": FLAKY,
      "users.csv": users,
      "clicks.csv": input,
    };
    const settings = [
      "gap=10",
      "mapred.max.split.size=10000",
      "mapred.map.max.attempts=30",
      "mapred.reduce.max.attempts=30",
    ];

    const { status, said, lines, cwd } = await run(files, "flaky.ts", input, [
      "--reducers",
      "4",
      ...settings.flatMap((each) => ["-D", each]),
    ]);

    expect(status, said).toBe(0);
    const { DuckDBInstance } = await import("@duckdb/node-api");
    const duck = await (await DuckDBInstance.create()).connect();
    const answer = await duck.runAndReadAll(SESSIONS, {
      gap: 10,
      clicks: `${cwd}/clicks.csv`,
      users: `${cwd}/users.csv`,
    });
    expect(answer.getRows().length).toBeGreaterThan(1000);
    expect(lines.filter((line) => !line.startsWith("user,")).sort()).toEqual(answer.getRows().flat().sort());
  });

  test("no task meets what another left in a module, a global or the environment", async () => {
    const job = (leave) => `let count = 0;\n${jobFile(`map(line, emit) { emit(line, ${leave}); }`)}`;
    for (const leave of [
      "++count",
      "globalThis.count = (globalThis.count ?? 0) + 1",
      "Number(process.env.N = +(process.env.N ?? 0) + 1)",
    ]) {
      const more = [
        "--workers",
        "1",
        "-D",
        "mapreduce.input.lineinputformat.linespermap=1",
        "-D",
        "windrow.input.format=nline",
      ];
      const { lines, said } = await run({ "job.ts": job(leave) }, "job.ts", "a\nb\nc\n", more);
      expect(lines, said).toEqual(["a\t1", "b\t1", "c\t1"]);
    }
  });

  test.each([
    ["a timer", "setTimeout(() => emit(line, 1), 60_000)", /work pending \(a timer\).*await/],
    [
      "a promise",
      "Promise.resolve().then(() => { try { emit(line, 1); } catch {} })",
      /emit was called after.*job\.ts:3/s,
    ],
    ["the thread pool", 'pbkdf2("a", "b", 300_000, 8, "sha1", () => emit(line, 1))', /emit was called after/],
  ])("work that map leaves to %s fails the job", async (_, statement, message) => {
    const job = `import { pbkdf2 } from "node:crypto";\n${jobFile(`map(line, emit) { ${statement}; }`)}`;
    const { status, said, lines } = await run({ "job.ts": job }, "job.ts", "a\n", ["-D", "mapred.map.max.attempts=1"]);
    expect({ status, said, lines }).toEqual({ status: 1, said: expect.stringMatching(message), lines: [] });
  });

  const READER = `
    import { readFileSync } from "node:fs";
    import { table } from "../common/table.ts";
    const read = (file) => readFileSync(file, "utf8");
    const beside = read(new URL("./beside.txt", import.meta.url));
    export const reader = () => ({
      params: { gap: 30, day: String },
      files: { near: "./near.txt", far: "../far.txt" },
      map(line, emit, { params, properties, sideFile }) {
        emit([beside, table(line), read(sideFile("near")), read(sideFile("far")), params.gap + 1, params.day, properties.day]);
      },
    });`;
  const PROJECT = {
    "app/job.ts": 'import { reader } from "./reader.ts";\nexport default reader();',
    "app/reader.ts": READER,
    "app/beside.txt": "beside",
    "app/near.txt": "near",
    "app/.env": "PASSWORD=not-for-upload",
    "app/deploy.pem": "not-for-upload",
    "app/config-default.xml": configuration({ gap: "5" }),
    "app/workflow.xml": workflowXml([action("job", mapReduce(paths))]),
    "far.txt": "far",
    "common/tables/a.txt": "table",
    "common/tables/.env.local": "not-for-upload",
    "common/table.ts": `import { readFileSync } from "node:fs";
      export const table = (name) => readFileSync(new URL(\`./tables/\${name}.txt\`, import.meta.url), "utf8");`,
  };

  test.each(["app/job.ts", "app"])("%s, made by a factory, finds its parameters and its files", async (target) => {
    const { lines, said, cwd, stdout } = await run(PROJECT, target, "a\n", ["-D", "gap=1", "-D", "day=tue"]);
    expect(lines, said).toEqual(["beside\ttable\tnear\tfar\t2\ttue\ttue"]);
    for (const [name, text] of Object.entries(await uploadedFor(JSON.parse(stdout).id))) {
      expect(text.includes(cwd) || text.includes("not-for-upload"), name).toBe(false);
    }
  });

  test.each([
    [[], 'needs the parameter "day"'],
    [["-D", "day=tue", "-D", "gap=soon"], 'The parameter "gap" is "soon"'],
  ])("a workflow given %j is refused before its first action", async (given, message) => {
    const first = action("first", "<fs><touchz path='${output}/first'/></fs>", { ok: "job" });
    const workflow = workflowXml([first, action("job", mapReduce(paths))]);
    const { status, said } = await run({ ...PROJECT, "app/workflow.xml": workflow }, "app", "a\n", given);
    expect({ status, said }).toEqual({
      status: 2,
      said: expect.stringMatching(`workflow.xml:\\d+:\\d+: .*${message}`),
    });
  });

  test("a file that the job declares and that is missing is refused", async () => {
    const { status, said } = await run({ "job.ts": jobFile('files: { users: "./users.csv" }') }, "job.ts", "a\n");
    expect({ status, said }).toEqual({ status: 2, said: expect.stringContaining("./users.csv, which does not exist") });
  });

  return run;
}
