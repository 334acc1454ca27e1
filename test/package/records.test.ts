// What a release has stored stays usable. Add a sample to released/ when a format changes, and never edit one.
//
// A sample is every file of a WINDROW_HOME and a root, by path. It holds a workflow that was killed for want of /flag,
// and a bundle whose coordinator ran that workflow for one day and timed out on the next.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { fileStore } from "../../lib/store/files.ts";
import { windrow } from "../support/command.ts";
import { filesIn, folderWith, project } from "../support/folders.ts";

const released = join(project, "test/package/released");

describe.each(readdirSync(released).filter((name) => name.startsWith("records-")))("%s", async (sample) => {
  const folder = folderWith();
  const put = (path, text) => fileStore.put(join(folder, path), Buffer.from(text.replaceAll("@SAMPLE@", folder)));
  const files = JSON.parse(readFileSync(join(released, sample), "utf8"));
  for (const [path, text] of Object.entries(files)) await put(path, text);

  async function printed(...args) {
    const { status, stdout, stderr } = await windrow(args, { env: { WINDROW_HOME: join(folder, "home") } });
    expect(status, stderr).toBe(0);
    return stdout;
  }
  const ask = async (...args) => JSON.parse(await printed(...args, "--json"));
  const becomes = (id, expected) =>
    vi.waitFor(async () => expect(await ask("job", "-info", id)).toMatchObject(expected), {
      timeout: 120_000,
      interval: 1000,
    });

  test("its killed workflow is found, and is rerun from the action that failed", async () => {
    const [{ id }] = (await ask("jobs", "-filter", "status=KILLED")).workflows;
    expect(await printed("job", "-log", id)).toContain("FS006");
    await put("root/flag", "");
    await printed("job", "-rerun", id, "-D", "oozie.wf.rerun.failnodes=true");
    await becomes(id, { status: "SUCCEEDED", run: 1 });
    expect(filesIn(join(folder, "root/out"))).toEqual({ _FLAG: "", _SUCCESS: "", "part-r-00000": "a\t1\nb\t2\n" });
  });

  test("its bundle is found, and the day that timed out is rerun", async () => {
    const { bundlejobs } = await ask("jobs", "-jobtype", "bundle");
    expect(bundlejobs).toMatchObject([{ bundleJobName: "all", status: "DONEWITHERROR" }]);
    const [{ coordJobId }] = (await ask("jobs", "-jobtype", "coordinator")).coordinatorjobs;
    await put("root/in/2026-06-02/words", "c c\n");
    await put("root/in/2026-06-02/_SUCCESS", "");
    await printed("job", "-rerun", coordJobId, "-action", "2");
    await becomes(coordJobId, { status: "SUCCEEDED", actions: [{ status: "SUCCEEDED" }, { status: "SUCCEEDED" }] });
    expect(filesIn(join(folder, "root/daily/02"))["part-r-00000"]).toBe("c\t2\n");
  });
});
