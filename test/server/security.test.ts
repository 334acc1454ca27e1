import { expect, onTestFinished, test } from "vitest";
import { checkHostAndOrigin } from "../../lib/server/hosts.ts";
import { parseTokens } from "../../lib/server/identity.ts";
import { newCertificate } from "../support/certificate.ts";
import { folderWith } from "../support/folders.ts";
import { needs } from "../support/needs.ts";
import { clientOf, spawnServer, startServer, steps } from "../support/server.ts";
import { action, actionFile, workflowXml } from "../support/workflows.ts";

async function serverWith(options) {
  const server = await startServer(options);
  onTestFinished(server.stop);
  return server;
}

const statusWith = async (server, headers) => (await server.call("GET", "v2/jobs", { headers })).status;

test("no address but loopback is listened on without a token", async () => {
  await expect(startServer({ host: "0.0.0.0" })).rejects.toThrow("needs a token");
});

test("a server is never laxer than its oozie-site.xml asks", async () => {
  await expect(startServer({ properties: { "oozie.authentication.type": "kerberos" } })).rejects.toThrow("kerberos");
  await expect(startServer({ properties: { "oozie.https.enabled": "true" } })).rejects.toThrow("--tls-cert");
  const server = await serverWith({ properties: { "oozie.authentication.simple.anonymous.allowed": "false" } });
  await expect(server.get("jobs")).rejects.toThrow("who you are");
  expect(await server.get("jobs?user.name=ann")).toMatchObject({ total: 0 });
});

test("a request must name this server, and not come from another's page", async () => {
  const server = await serverWith({ properties: { "windrow.server.allowed.hosts": "Oozie.test" } });
  const { host, origin } = new URL(server.url);
  const welcome = [{ host: "localhost:1" }, { host: "[::1]" }, { host: "oozie.test" }, { origin }];
  const names = ["other.test", "localhost.other.test", "127.0.0.1.other.test", `other.test@${host}`];
  const origins = ["http://other.test", "null", "http://127.0.0.1:1"];

  for (const headers of welcome) expect(await statusWith(server, headers)).toBe(200);
  for (const name of names) expect(await statusWith(server, { host: name })).toBe(403);
  for (const page of origins) expect(await statusWith(server, { origin: page })).toBe(403);
});

test("only a server that is open to the network may be called by another address", () => {
  const headers = { host: "192.0.2.1:11000" };
  expect(checkHostAndOrigin({ names: [], allowsAddresses: true }, headers)).toBe(headers.host);
  expect(() => checkHostAndOrigin({ names: [], allowsAddresses: false }, headers)).toThrow("--allow-host");
});

test("a body over the limit is refused, whether or not its length is told", async () => {
  const server = await serverWith();
  for (const headers of [{}, { "transfer-encoding": "chunked" }]) {
    expect((await server.call("POST", "v2/jobs", { body: " ".repeat(3 << 20), headers })).status).toBe(413);
  }
  expect(await statusWith(server, {})).toBe(200);
});

test("a token is needed for everything, and a personal one says who calls", async () => {
  const server = await serverWith({ tokens: parseTokens("# ours\nshared\nbob bobs-own\n", "tokens") });
  const basic = (pair) => ({ authorization: `Basic ${btoa(pair)}` });
  const greeting = await server.call("OPTIONS", "versions?user.name=ann");
  const wrong = [{}, { authorization: "Bearer share" }, basic("shared:"), { cookie: greeting.headers["set-cookie"] }];
  for (const headers of wrong) expect(await statusWith(server, headers)).toBe(401);

  const ownerWith = async (headers) => {
    const client = clientOf(server.url, { headers });
    return (await client.get(`job/${await client.submit(steps("a").workflow, "submit&user.name=cat")}`)).user;
  };
  expect(await ownerWith({ authorization: "Bearer shared" })).toBe("cat");
  expect(await ownerWith(basic("dan:shared"))).toBe("dan");
  expect(await ownerWith(basic("dan:bobs-own"))).toBe("bob");
});

test("a job is changed by its owner, its ACL and admins, and read by anyone", async () => {
  const server = await serverWith({
    properties: {
      "oozie.service.AuthorizationService.security.enabled": "true",
      "oozie.service.AuthorizationService.admin.users": "boss",
      "hadoop.user.group.static.mapping.overrides": "cat=staff,etl;eve=staff;ann=staff",
      "oozie.service.ProxyUserService.proxyuser.hue.hosts": "127.0.0.1",
      "oozie.service.ProxyUserService.proxyuser.hue.groups": "staff",
    },
  });
  const id = await server.submit({ ...steps("a").workflow, "oozie.job.acl": "bob, etl" }, "submit");
  const status = async (method, path, who) => (await server.call(method, `v2/${path}&user.name=${who}`)).status;

  expect((await server.put("jobs?action=kill&filter=user=ann&user.name=eve")).workflows).toEqual([]);
  for (const who of ["", "eve", "hue", "eve&doAs=ann", "hue&doAs=eve", "hue&doAs=boss"]) {
    expect(await status("PUT", `job/${id}?action=kill`, who), who).toBe(401);
  }
  expect(await server.get(`job/${id}?user.name=eve`)).toMatchObject({ status: "PREP" });
  for (const who of ["ann", "bob", "cat", "boss", "hue&doAs=ann"]) {
    expect(await status("PUT", `job/${id}?action=kill`, who), who).toBe(200);
  }

  expect(await status("PUT", "admin/purge?wf=0", "ann")).toBe(401);
  expect(await status("PUT", "admin/status?systemmode=SAFEMODE", "ann")).toBe(401);
  expect(await status("PUT", "admin/status?systemmode=SAFEMODE", "boss")).toBe(200);
  expect([await status("PUT", `job/${id}?action=kill`, "ann"), await status("GET", "jobs?", "ann")]).toEqual([
    503, 200,
  ]);
});

test("the allow-list holds for workflows, for what they start, and for coordinators", async () => {
  const barred = steps("a");
  const server = await serverWith({ properties: { "windrow.server.allowed.actions": "fs, sub-workflow" } });
  const refusal = /:3:\d+: .*action "a" is a shell action. This server allows only: fs, sub-workflow/;

  for (const kind of ["workflow", "coordinator", "bundle"])
    await expect(server.submit(barred[kind])).rejects.toThrow(refusal);
  const id = await server.submit(barred.nested);
  await server.reaches(id, "KILLED");
  expect((await server.get(`job/${id}@inner`)).errorMessage).toMatch(refusal);
  expect(barred.begun()).toEqual([]);

  const folder = folderWith({ "workflow.xml": workflowXml([action("a", "<fs/>")]), "actions/fs.ts": actionFile("") });
  const disguised = server.submit({ "user.name": "ann", "oozie.wf.application.path": folder });
  await expect(disguised).rejects.toThrow("the application's own fs action");
});

test("the command serves TLS, reads Oozie's settings, and keeps secrets to itself", needs("openssl"), async () => {
  const cwd = folderWith({
    "oozie-site.xml":
      "<configuration><property><name>oozie.email.smtp.password</name><value>hush</value></property></configuration>",
    "adminusers.txt": "# admins\nboss\n",
    "app/workflow.xml": workflowXml([
      action("env", '<shell xmlns="uri:oozie:shell-action:1.0"><exec>env</exec></shell>'),
    ]),
  });
  const { cert } = newCertificate(cwd);
  const args = ["--tls-cert", "cert.pem", "--tls-key", "key.pem", "--config", "oozie-site.xml"];
  const { url, stop } = await spawnServer(args, { cwd, env: { WINDROW_TOKEN: "hush" } });
  onTestFinished(() => stop());
  const client = clientOf(url, { ca: cert, headers: { authorization: "Bearer hush" } });

  expect(url).toMatch(/^https:\/\/127\.0\.0\.1:\d+\/oozie$/);
  await expect(client.put("admin/purge?user.name=ann")).rejects.toThrow("E0503");
  await client.put("admin/purge?user.name=boss");
  const id = await client.submit({ "user.name": "ann", "oozie.wf.application.path": `${cwd}/app` });
  await client.reaches(id, "SUCCEEDED");
  const shown = JSON.stringify([await client.get("admin/configuration"), await client.get(`job/${id}?show=log`)]);
  expect(shown).toMatch(/smtp\.password.*PATH=/);
  expect(shown).not.toContain("hush");
});
