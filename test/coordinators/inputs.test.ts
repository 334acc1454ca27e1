import { describe, expect, test } from "vitest";
import { fileStore } from "../../lib/store/files.ts";
import { dataIn, dataset, hour, stillEngine, submit, waitingFor } from "../support/coordinators.ts";
import { configuration } from "../support/workflows.ts";

const flags = (...folders) => Object.fromEntries(folders.map((folder) => [`${folder}/_SUCCESS`, ""]));

/** One action, at 05:00, that passes on the input called `name`. */
const submitAtFive = (body, files, name = "a", engine = undefined) =>
  submit(
    { start: "2020-01-01T05:00Z", end: "2020-01-01T06:00Z", body, conf: { in: `\${coord:dataIn('${name}')}` } },
    files,
    engine,
  );

/** What the workflow is given, or else what the action waits for. */
async function outcome(job, time = hour(8)) {
  if ((await job.tick(time)) === "RUNNING") return (await job.propertiesOf(1)).in;
  return (await job.actions())[0].missing.map((path) => path.replace(job.folder, ""));
}

test.each([
  ["current(-2)", "current(0)", "/a/05,/a/04,/a/03"],
  ["current(-9)", "current(-4)", "/a/01,/a/00"],
  ["current(-6)", undefined, undefined],
  ["current(-3)", "current(1)", ["/a/06/_SUCCESS", "/a/02/_SUCCESS"]],
  ["offset(-150, 'MINUTE')", "offset(-30, 'MINUTE')", "/a/04,/a/03"],
  ["absolute('2020-01-01T03:00Z')", "current(-1)", "/a/04,/a/03"],
  ["endOfDays(-1)", "current(-4)", "/a/01,/a/00"],
  ["latest(0)", undefined, "/a/07"],
  ["latest(-2)", "latest(-1)", "/a/05,/a/04"],
  ["latest(-6)", undefined, ["${coord:latest(-6)} of /a/${HOUR}"]],
  ["future(0, 5)", "future(2, 5)", "/a/05,/a/07,/a/09"],
  ["future(2, 3)", undefined, ["${coord:future(2, 3)} of /a/${HOUR}"]],
])("%s to %s is %j", async (first, last, expected) => {
  const files = flags("a/00", "a/01", "a/03", "a/04", "a/05", "a/07", "a/09");
  expect(await outcome(await submitAtFive(waitingFor(dataset("a"), dataIn("a", first, last)), files))).toEqual(
    expected,
  );
});

test.each([
  ["current(0)", "current(-1)", /start-instance is after the end-instance.*E1010/],
  ["latest(-1)", "current(0)", /cannot go from latest to current/],
  ["absolute('2020-01-01T03:30Z')", "current(0)", /no instance at 2020-01-01T03:30Z. It has one at 2020-01-01T03:00Z/],
  ["current(0)", "current(999999)", /the limit is 100000/],
  ["latest(1)", undefined, /latest counts back/],
])("%s to %s is refused", async (first, last, message) => {
  const submitted = submitAtFive(waitingFor(dataset("a"), dataIn("a", first, last)));
  await expect(submitted).rejects.toMatchObject({ name: "Refusal", message: expect.stringMatching(message) });
});

test.each([
  ["ready-${HOUR}", ["/a/05/ready-05"]],
  ["", "/a/05"],
])("with the done-flag %j, a folder of data gives %j", async (flag, expected) => {
  const job = await submitAtFive(waitingFor(dataset("a", { flag }), dataIn("a")), { "a/05/data": "" });
  expect(await outcome(job)).toEqual(expected);
});

test.each(["/a/${YEAR}/${MONTH}/${DAY}/${HOUR}/", "/a/dt=${YEAR}${MONTH}${DAY}${HOUR}"])(
  "latest passes over empty years of %s without asking for each hour",
  async (template) => {
    let requests = 0;
    const stat = (path) => ++requests && fileStore.stat(path);
    const wanted = template
      .replace("${YEAR}", "2020")
      .replace(/\$\{(MONTH|DAY)\}/g, "02")
      .replace("${HOUR}", "03");
    const body = waitingFor(dataset("a", { template }), dataIn("a", "latest(0)"));
    const job = await submitAtFive(body, flags(wanted), "a", stillEngine({ ...fileStore, stat }));
    requests = 0;
    expect(await outcome(job, hour(100_000))).toBe(wanted);
    expect(requests).toBeLessThan(100);
  },
);

test("included datasets are found, and the coordinator's own replace them", async () => {
  const files = {
    "sets.xml": `<datasets><include>/more.xml</include>${dataset("b", { template: "/replaced" })}</datasets>`,
    "more.xml": `<datasets>${dataset("a")}</datasets>`,
  };
  const body = waitingFor(`<include>hdfs://nn/sets.xml</include>${dataset("b")}`, dataIn("a") + dataIn("b"));
  const job = await submitAtFive(body, files);
  await fileStore.remove(`${job.folder}/more.xml`);
  expect(await outcome(job)).toEqual(["/a/05/_SUCCESS", "/b/05/_SUCCESS"]);
});

describe("input logic", () => {
  const names = ["a", "b", "c"];
  const [a, b, c] = names.map((name) => `<data-in dataset="${name}"/>`);
  const events = waitingFor(
    names.map((name) => dataset(name)).join(""),
    names.map((name) => dataIn(name, "current(-1)", "current(0)")).join(""),
  );
  const withLogic = (logic, ...folders) =>
    submitAtFive(`${events}<input-logic>${logic}</input-logic>`, flags(...folders), "x");

  test.each([
    [`<or name="x">${a}${b}</or>`, ["a/05", "b/04", "b/05"], "/b/05,/b/04"],
    [`<or name="x">${a}${b}</or>`, ["a/05", "b/04"], ["/a/04/_SUCCESS", "/b/05/_SUCCESS"]],
    [`<and name="x">${a}${b}</and>`, ["a/04", "a/05", "b/05"], ["/b/04/_SUCCESS"]],
    [`<and name="x" min="1">${a}<or>${b}${c}</or></and>`, ["a/04", "c/05"], "/c/05,/a/04"],
    [`<or><and name="x">${a}${b}</and>${c}</or>`, ["c/04", "c/05"], undefined],
    [`<combine name="x">${a}${b}</combine>`, ["a/05", "b/04", "b/05"], "/a/05,/b/04"],
    ['<data-in name="x" dataset="a" min="0"/>', [], undefined],
  ])("%s with %j gives %j", async (logic, folders, expected) => {
    expect(await outcome(await withLogic(logic, ...folders))).toEqual(expected);
  });

  test("holds out for more than its minimum until the wait is over", async () => {
    const job = await withLogic('<data-in name="x" dataset="a" min="1" wait="60"/>', "a/04");
    expect(await outcome(job, hour(8))).toEqual(["/a/05/_SUCCESS"]);
    expect(await outcome(job, hour(8.9))).toEqual(["/a/05/_SUCCESS"]);
    expect(await outcome(job, hour(9))).toBe("/a/04");
  });
});

test("the processing time zone reads cron, names folders and writes times", async () => {
  const start = "2020-01-01T00:00+0530";
  const conf = {
    in: "${coord:dataIn('a')} ${coord:dataIn('b')}",
    at: "${coord:nominalTime()} ${coord:dateOffset(coord:nominalTime(), -1, 'MONTH')}",
    text: "${coord:formatTime(coord:nominalTime(), 'dd HH Z')} ${coord:dateTzOffset(coord:nominalTime(), 'UTC')}",
  };
  const datasets = ["a", "b"].map((name) => dataset(name, { start, template: `/${name}/\${DAY}/\${HOUR}` }));
  const body = waitingFor(datasets.join(""), dataIn("a") + dataIn("b", "latest(0)"));
  const definition = { start, end: "2020-01-02T00:00+0530", frequency: "0 2 * * *", body, conf };
  const files = {
    ...flags("a/01/02", "b/01/01"),
    "coord-config-default.xml": configuration({ "oozie.processing.timezone": "GMT+0530" }),
  };

  const job = await submit(definition, files);
  expect(await outcome(job, hour(50))).toBe("/a/01/02 /b/01/01");
  expect((await job.actions())[0].nominal).toBe(Date.parse("2020-01-01T02:00+05:30"));
  expect(await job.propertiesOf(1)).toMatchObject({
    at: "2020-01-01T02:00+0530 2019-12-01T02:00+0530",
    text: "01 02 +0530 2019-12-31T20:30+0530",
  });
  await expect(submit(definition)).rejects.toThrow("Set oozie.processing.timezone=GMT+0530");
});
