import { randomBytes } from "node:crypto";
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { body, runChain } from "../support/chains.ts";
import { filesIn, folderWith } from "../support/folders.ts";
import { needs } from "../support/needs.ts";
import { git, startGitDaemon, startGitServer, startSshServer } from "../support/servers.ts";

describe("the git action", needs("git"), () => {
  const large = randomBytes(200_000).toString("hex");
  const folder = folderWith({ "repo/a.txt": "main", "repo/deep/large": large, outside: "private" });
  const repository = join(folder, "repo");
  let web;
  let daemon;
  let ssh;

  beforeAll(async () => {
    symlinkSync(join(folder, "outside"), join(repository, "link"));
    git(repository, "init", "-b", "main");
    git(repository, "add", ".");
    git(repository, "commit", "-m", "First");
    git(repository, "checkout", "-b", "other");
    writeFileSync(join(repository, "a.txt"), "other");
    git(repository, "commit", "-am", "Second");
    git(repository, "checkout", "main");
    web = await startGitServer(folder, { password: "correct-horse" });
    daemon = await startGitDaemon(folder);
    ssh = await startSshServer({ home: folder });
  });
  afterAll(() => [web, daemon, ssh].forEach((server) => void server.stop()));

  function clone(uri, more = "", env = {}) {
    const content = `<name-node>hdfs://nn</name-node><git-uri>${uri}</git-uri>${more}<destination-uri>/to</destination-uri>`;
    const args = ["-D", `windrow.host.git.invalid=127.0.0.1:${ssh.port}`];
    return runChain(body("git", content), { files: { key: ssh.userKey }, env: { HOME: folderWith(), ...env }, args });
  }

  test.each([
    ["http", () => `http://127.0.0.1:${web.port}/repo`],
    ["git", () => `git://127.0.0.1:${daemon.port}/repo`],
    ["ssh", () => `ssh://bo@127.0.0.1:${ssh.port}${repository}`],
    ["ssh, in short", () => "git@git.invalid:repo"],
    ["file", () => `file://${repository}`],
  ])("clones over %s a repository that git can read", async (_, uri) => {
    const run = await clone(uri(), "<key-path>/key</key-path>");
    expect(run.last).toMatchObject({ status: "OK" });
    expect(run.files()).toMatchObject({
      "to/a.txt": "main",
      "to/deep/large": large,
      "to/link": join(folder, "outside"),
    });
    expect(git(join(run.root, "to"), "log", "--format=%s", "origin/other")).toBe("Second\nFirst\n");
    expect(git(join(run.root, "to"), "remote", "get-url", "origin").trim()).toBe(uri());
  });

  test("takes a branch, with a password that reaches no file", async () => {
    const records = folderWith();
    const env = { WINDROW_GIT_USERNAME: "ada", WINDROW_GIT_PASSWORD: "correct-horse", WINDROW_HOME: records };
    const run = await clone(`http://127.0.0.1:${web.port}/private/repo`, "<branch>other</branch>", env);
    expect(run.files()["to/a.txt"]).toBe("other");
    expect(JSON.stringify([run, run.files(), filesIn(records)])).not.toContain("correct-horse");
  });

  const forAnotherHost = {
    WINDROW_GIT_HOST: "git.test",
    WINDROW_GIT_USERNAME: "ada",
    WINDROW_GIT_PASSWORD: "correct-horse",
  };

  test.each([
    [() => clone(`http://127.0.0.1:${web.port}/private/repo`, "", forAnotherHost), "Set WINDROW_GIT_USERNAME"],
    [() => clone(`http://127.0.0.1:${web.port}/repo`, "<branch>none</branch>"), "none"],
    [() => clone(`git://127.0.0.1:${daemon.port}/none`), "no such repository"],
    [() => clone("git@git.invalid:none", "<key-path>/key</key-path>"), "does not appear to be a git repository"],
  ])("fault %# is an error, and leaves nothing", async (attempt, message) => {
    const run = await attempt();
    expect(run.last).toMatchObject({ status: "ERROR", errorMessage: expect.stringContaining(message) });
    expect(Object.keys(run.files())).toEqual(["key"]);
  });
});
