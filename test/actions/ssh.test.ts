/** @module-tag slow */
import { createHmac } from "node:crypto";
import { afterAll, expect, test } from "vitest";
import { knownKeys } from "../../lib/actions/ssh/keys.ts";
import { body, runChain } from "../support/chains.ts";
import { filesIn, folderWith } from "../support/folders.ts";
import { newKeyPair, startSshServer } from "../support/servers.ts";

const home = folderWith();
const server = await startSshServer({ home, password: "correct-horse" });
afterAll(server.stop);

const ssh = (content, host = `bo@127.0.0.1:${server.port}`) => body("ssh", `<host>${host}</host>${content}`);
const run = (actions, env, args) => runChain(actions, { env: { HOME: folderWith(), ...env }, args });
const withKey = { WINDROW_SSH_KEY: server.userKey };
const succeed = ssh("<command>true</command>");

test("<args> are split by the remote shell, an <arg> is one word, and output is captured", async () => {
  const records = folderWith();
  const result = await run(
    [
      ssh("<command>printf k=%s-%s-%s</command><args>a b</args><args>'c d'</args><capture-output/>"),
      ssh("<command>touch</command><arg>${wf:actionData('a0').k}</arg><arg>it's; $HOME</arg><arg>\"q r\"</arg>"),
    ],
    { ...withKey, WINDROW_HOME: records },
  );
  expect(result.status).toBe(0);
  expect(Object.keys(filesIn(home))).toEqual(["a-b-c d", "it's; $HOME", "q r"]);
  expect(JSON.stringify([result, filesIn(records)])).not.toContain(server.userKey.split("\n")[3]);
});

test("a command that fails is an error, with what it said", async () => {
  const { last } = await run(ssh("<command>echo no disk >&amp;2; exit 3</command>"), withKey);
  expect(last).toMatchObject({ status: "ERROR", errorMessage: expect.stringContaining("status 3: no disk") });
});

test("the user's own key is found, and a host can be moved", async () => {
  const env = { HOME: folderWith({ ".ssh/id_ecdsa": server.userKey }) };
  const args = ["-D", `windrow.host.old.invalid=127.0.0.1:${server.port}`];
  expect((await run(ssh("<command>true</command>", "old.invalid"), env, args)).status).toBe(0);
  expect(server.logins.at(-1)).toBe("ada");
});

test.each([
  ["a password", { WINDROW_SSH_PASSWORD: "correct-horse" }, undefined],
  [
    "a known server",
    { ...withKey, WINDROW_SSH_KNOWN_HOSTS: `[127.0.0.1]:${server.port} ${server.hostKey}` },
    undefined,
  ],
  ["a wrong key", { WINDROW_SSH_KEY: newKeyPair().private }, "did not let bo log in"],
  [
    "a changed server",
    { ...withKey, WINDROW_SSH_KNOWN_HOSTS: `* ${newKeyPair().public}` },
    "not the one in known_hosts",
  ],
  ["an unlisted server", { ...withKey, WINDROW_SSH_KNOWN_HOSTS: `other ${server.hostKey}` }, "not in WINDROW_SSH"],
])("logging in with %s", async (_, env, message) => {
  const { last } = await run(succeed, env);
  expect(last).toMatchObject(
    message ? { errorCode: "AUTH_FAILED", errorMessage: expect.stringContaining(message) } : { status: "OK" },
  );
});

test("known_hosts has hashed names, wildcards, exceptions and revocations", () => {
  const hashed = `|1|${btoa("salt")}|${createHmac("sha1", "salt").update("a.test").digest("base64")}`;
  const text = `# a.test no AA\n${hashed} hashed AA\n*.test,!b.test wild AA\n@revoked a.test gone AA\n[a.test]:2 port AA`;
  const types = (host, port) =>
    knownKeys(text, host, port).map(({ type, isRevoked }) => (isRevoked ? `!${type}` : type));
  expect([types("a.test", 22), types("b.test", 22), types("a.test", 2)]).toEqual([
    ["hashed", "wild", "!gone"],
    [],
    ["port"],
  ]);
});
