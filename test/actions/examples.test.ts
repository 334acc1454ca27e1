// The applications of Oozie and of oozie-to-airflow, unchanged. The hosts that they name are moved to loopback.

import { cpSync, existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { windrow } from "../support/command.ts";
import { folderWith, shared } from "../support/folders.ts";
import { needs, SHARED } from "../support/needs.ts";
import { git, startGitServer, startMailServer, startSshServer } from "../support/servers.ts";

describe("example applications", needs(SHARED, "git", "java"), () => {
  const repositories = ["apache/oozie", "GoogleCloudPlatform/oozie-to-airflow.git"];
  const hub = folderWith(Object.fromEntries(repositories.map((name) => [`${name}/README`, name])));
  let servers;

  beforeAll(async () => {
    for (const name of repositories) {
      git(join(hub, name), "init", "-b", "master");
      git(join(hub, name), "add", ".");
      git(join(hub, name), "commit", "-m", "First");
    }
    servers = { mail: await startMailServer(), ssh: await startSshServer(), git: await startGitServer(hub) };
  });
  afterAll(() => {
    for (const server of Object.values(servers)) server.stop();
  });

  /** Installs an application where its job.properties says, runs it, and gives the path of its examples folder. */
  async function run(source, name) {
    const root = folderWith();
    const examples = join(root, "user/ada/examples");
    const from = shared(source === "o2a" ? `corpus/oozie/o2a/${name}` : `corpus/oozie/examples/apps/${name}`);
    cpSync(source === "o2a" ? join(from, "hdfs") : from, join(examples, "apps", name), { recursive: true });
    cpSync(shared("corpus/oozie/examples/input-data/text"), join(examples, "input-data/text"), { recursive: true });
    const properties = {
      "user.name": "ada",
      "oozie.wf.workflow.notification.url": "",
      "oozie.wf.action.notification.url": "",
      "oozie.email.smtp.host": "127.0.0.1",
      "oozie.email.smtp.port": servers.mail.port,
      "windrow.host.localhost": `127.0.0.1:${servers.ssh.port}`,
      "windrow.host.apache.org": `127.0.0.1:${servers.ssh.port}`,
      "windrow.host.github.com": `http://127.0.0.1:${servers.git.port}`,
    };
    const args = Object.entries(properties).flatMap(([key, value]) => ["-D", `${key}=${value}`]);
    const env = { HOME: folderWith(), WINDROW_SSH_KEY: servers.ssh.userKey };
    const { status, stderr } = await windrow(["run", join(from, "job.properties"), "--root", root, ...args], { env });
    expect(status, stderr).toBe(0);
    return (path) => join(examples, path);
  }

  const text = (path) => readFileSync(path, "utf8");
  const loggedIn = (user) => () => expect(servers.ssh.logins.splice(0).at(-1)).toBe(user);
  const reachesTheEnd = () => {};

  test.each([
    ["oozie", "no-op", reachesTheEnd],
    ["oozie", "shell", reachesTheEnd],
    ["oozie", "ssh", loggedIn("ada")],
    ["oozie", "git", (at) => expect(text(at("output-data/git/oozie/README"))).toBe(repositories[0])],
    [
      "oozie",
      "distcp",
      (at) => expect(text(at("output-data/distcp/data.txt"))).toBe(text(at("input-data/text/data.txt"))),
    ],
    ["o2a", "decision", reachesTheEnd],
    ["o2a", "advancedflow", reachesTheEnd],
    ["o2a", "shell", (at) => expect(existsSync(at("apps/shell/test"))).toBe(true)],
    ["o2a", "ssh", loggedIn("user")],
    ["o2a", "el", loggedIn("user")],
    ["o2a", "git", (at) => expect(text(at("apps/git/repo/README"))).toBe(repositories[1])],
    ["o2a", "distcp", (at) => expect(text(at("apps/distcp/output-data/test-data.txt"))).toContain("1850")],
    [
      "o2a",
      "email",
      () =>
        expect(servers.mail.mails).toMatchObject([
          { recipients: { length: 6 }, text: expect.stringMatching(/^Hi ada/) },
        ]),
    ],
    [
      "o2a",
      "fs",
      (at) => {
        const exists = (name) => existsSync(at(`apps/fs/test-${name}`));
        expect(["mkdir-1", "delete-1", "move-1", "move-2", "touchz-1"].filter(exists)).toEqual([
          "mkdir-1",
          "move-2",
          "touchz-1",
        ]);
        expect(statSync(at("apps/fs/test-chmod-1")).mode & 0o777).toBe(0o777);
      },
    ],
  ])("%s's %s succeeds", async (source, name, check) => check(await run(source, name)));
});
