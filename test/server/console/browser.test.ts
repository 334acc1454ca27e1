import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { coordinatorXml, dataIn, dataset, NO_OP, waitingFor } from "../../support/coordinators.ts";
import { folderWith } from "../../support/folders.ts";
import { needs } from "../../support/needs.ts";
import { startServer, steps, until } from "../../support/server.ts";
import { action, jobFile, mapReduce, workflowXml } from "../../support/workflows.ts";

const MARKUP = "<img src=x onerror=alert(1)>";

/** Map 3 fails once, and map 5 waits for as long as the file `hold` exists. */
const jobIn = (marks) => `import { existsSync, writeFileSync } from "node:fs";
${jobFile(`
  async map(line, emit) {
    if (line === "3" && !existsSync("${marks}/failed")) {
      writeFileSync("${marks}/failed", "");
      throw new Error("${MARKUP}");
    }
    for (let turn = 0; line === "5" && (turn < 30 || existsSync("${marks}/hold")); turn++) {
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    emit("${MARKUP}", 1);
  },
  combine: (a, b) => a + b,
`)}`;

describe("in Chromium", needs("chromium"), () => {
  const complaints = [];
  let server;
  let browser;
  let page;

  beforeAll(async () => {
    const tokens = ["ann", "bob"].map((user) => ({ user, secret: `${user}-secret` }));
    const properties = { "oozie.service.AuthorizationService.security.enabled": "true" };
    server = await startServer({ properties, tokens });
    const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
    page = await pageOf("ann");
  });
  afterEach(() => expect(complaints.splice(0)).toEqual([]));
  afterAll(() => Promise.all([browser.close(), server.stop()]));

  /** A breach of the page's policy is an error in its console. */
  async function pageOf(username) {
    const opened = await browser.newPage({ httpCredentials: { username, password: `${username}-secret` } });
    opened.setDefaultTimeout(120_000);
    opened.on("pageerror", (error) => complaints.push(error.message));
    opened.on(
      "console",
      (line) => line.type() === "error" && !/^Failed to load/.test(line.text()) && complaints.push(line.text()),
    );
    opened.on("request", (request) => request.url().startsWith(server.url) || complaints.push(request.url()));
    return opened;
  }

  async function submit(body) {
    const headers = { authorization: "Bearer ann-secret" };
    return (await server.call("POST", "v2/jobs?action=start", { body, headers })).body.id;
  }

  const shows = (selector, text) => until(async () => expect(await page.innerText(selector)).toMatch(text));
  const press = (key) => page.keyboard.press(key);
  const click = (name) => page.getByRole("button", { name, exact: true }).last().click();
  let jobId;

  test("a run is coloured as it goes, and each tab shows users' text as text", async () => {
    const marks = folderWith({ hold: "" });
    const count = action("count", mapReduce({ "windrow.pack": "false" }));
    const app = folderWith({
      "workflow.xml": workflowXml([count]).replace('"test"', `"${MARKUP.replace("<", "&lt;")}"`),
      "job.ts": jobIn(marks),
      ...Object.fromEntries([0, 1, 2, 3, 4, 5].map((number) => [`in/${number}`, `${number}\n`])),
    });
    jobId = await submit({ "oozie.wf.application.path": app, "db.password": "hunter2", note: `<![CDATA[${MARKUP}]]>` });
    const reply = await page.goto(`${server.url}/?job=${jobId}`);
    expect(reply.headers()["content-security-policy"]).toMatch(/^default-src 'none'; script-src 'self';/);

    await page.waitForSelector('g.busy[data-node="count"]');
    await shows(".progress", /of 6/);
    rmSync(`${marks}/hold`);
    await page.waitForSelector('g.good[data-node="end"]');
    expect(await page.locator("g.idle").allTextContents()).toEqual([expect.stringContaining("fail")]);
    expect(await page.locator(".arrow.taken").count()).toBe(2);
    expect(await page.innerText("h1")).toBe(MARKUP);

    const tabs = {
      2: /map 3 failed 1 time: .*<img src=x.*map 5 straggled/s,
      3: /At AWS's prices.*MAP_INPUT_RECORDS\s+6/s,
      4: `${MARKUP}\t6`,
      5: 'Ended as OK, and went to "end"',
      6: `db.password\t••••••\nnote\t${MARKUP}`,
    };
    for (const [key, text] of Object.entries(tabs)) {
      await press(key);
      await shows("main", text);
      expect(await page.locator("main img").count()).toBe(0);
    }
  });

  test("another user can look, but neither change the job nor see its output", async () => {
    const other = await pageOf("bob");
    await other.goto(`${server.url}/?job=${jobId}&tab=output`);
    expect(await other.getByRole("alert").innerText()).toMatch("Only a job's owner");
    expect(await other.getByRole("button", { name: "Rerun" }).isDisabled()).toBe(true);
    await other.close();
  });

  test("a run is found, suspended, resumed, killed and rerun from the keyboard", async () => {
    const app = steps("one", "two");
    app.set("two.hold");
    await submit(app.workflow);
    await app.begins("one", "two");
    await press("w");
    await page.getByRole("button", { name: "SUCCEEDED 1" }).click();
    await until(async () => expect(await page.locator("[data-row]").allInnerTexts()).toEqual([MARKUP]));
    await press("Enter");
    await press("/");
    await page.keyboard.type("TEST ann\n");
    await until(async () => expect(await page.locator("[data-row]").allInnerTexts()).toEqual(["test"]));

    for (const [keys, status] of [
      ["j Enter", "RUNNING"],
      ["s", "SUSPENDED"],
      ["s", "RUNNING"],
    ]) {
      for (const key of keys.split(" ")) await press(key);
      await shows("[role=status]", status);
    }
    await answerFirst("x");
    await shows("[role=status]", "KILLED");
    app.clear("two.hold");
    await answerFirst("r");
    await shows("[role=status]", "SUCCEEDED");
    expect(app.begun()).toEqual(["one", "two", "two"]);
  });

  /** The focus starts on Cancel. */
  async function answerFirst(key) {
    await press(key);
    await page.waitForSelector("dialog[open]");
    await press("Tab");
    await press("Enter");
  }

  test("a coordinator's calendar says what is missing, until it comes", async () => {
    const xml = coordinatorXml({ body: waitingFor(dataset("logs", { flag: "" }), dataIn("logs")) });
    const app = folderWith({ "coordinator.xml": xml, "workflow.xml": NO_OP, "logs/00": "", "logs/01": "" });
    // This page looks again only every five seconds.
    await page.clock.install();
    const soonShows = (selector, text) =>
      until(async () => {
        await page.clock.fastForward(5000);
        expect(await page.innerText(selector, { timeout: 500 })).toMatch(text);
      });
    await page.goto(`${server.url}/?job=${await submit({ "oozie.coord.application.path": app })}`);
    await soonShows(".waiting", /^2020-01-01T02:00Z\s+\S+\/logs\/02$/);
    await click("Kill action");
    await page.getByRole("dialog").getByRole("button", { name: "Kill" }).click();
    await soonShows(".calendar", /2020-01-01\s+✓\s+✓\s+✕/);

    writeFileSync(`${app}/logs/02`, "");
    await click("Rerun action");
    await click("Keep output and rerun");
    await soonShows(".calendar", /2020-01-01\s+✓\s+✓\s+✓/);
  });

  test("the theme is the system's until it is switched, and an unknown job is said to be", async () => {
    const background = () => page.evaluate("getComputedStyle(document.body).backgroundColor");
    const light = await background();
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await background()).not.toBe(light);
    await press("t");
    await page.goto(`${server.url}/?job=nonsense`);
    await shows("[role=alert]", 'There is no job "nonsense"');
    expect(await background()).toBe(light);
  });
});
