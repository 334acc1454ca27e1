import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { downloadJars } from "../../lib/jvm/download.ts";
import { mavenSettings } from "../../lib/jvm/maven-settings.ts";
import { folderWith } from "../support/folders.ts";

const PATH = "org/farm/hay/1/hay-1.jar";
const CONTENT = "hay";

let server, port, requests, tunnels, replies;

/** One server is both the mirror and, for CONNECT, a proxy to itself. */
beforeEach(async () => {
  [requests, tunnels, replies] = [[], [], []];
  server = createServer(({ url, headers }, response) => {
    requests.push({ url, authorization: headers.authorization });
    const [status, body] = replies.shift() ?? [200, CONTENT];
    response.writeHead(status).end(body);
  });
  server.on("connect", ({ headers }, socket) => {
    tunnels.push(headers["proxy-authorization"]);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    socket
      .on("error", () => {})
      .pipe(connect(port, "127.0.0.1"))
      .pipe(socket);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  port = server.address().port;
  for (const name of ["MAVEN_HOME", "M2_HOME", "HTTP_PROXY", "http_proxy", "NO_PROXY", "no_proxy"])
    vi.stubEnv(name, undefined);
});

afterEach(() => {
  vi.unstubAllEnvs();
  server.closeAllConnections();
  server.close();
});

const mirror = (id, of, url) => `<mirror><id>${id}</id><mirrorOf>${of}</mirrorOf><url>${url}</url></mirror>`;
const basic = (login) => `Basic ${Buffer.from(login).toString("base64")}`;

const useSettings = (xml, files = {}) =>
  vi.stubEnv("HOME", folderWith({ ...files, ".m2/settings.xml": `<settings>${xml}</settings>` }));

async function fetchWith(xml = "", files = {}) {
  useSettings(`<mirrors>${mirror("barn", "*", `http://127.0.0.1:${port}/maven/`)}</mirrors>${xml}`, files);
  const jar = {
    path: PATH,
    sha256: createHash("sha256").update(CONTENT).digest("hex"),
    file: join(folderWith(), "hay.jar"),
  };
  const error = await downloadJars([jar]).catch(({ message }) => message);
  return { error, content: existsSync(jar.file) ? readFileSync(jar.file, "utf8") : undefined };
}

test("a jar comes from the mirror, with its login, and a passing fault is tried again", async () => {
  vi.stubEnv("BARN_KEY", "s3cret");
  replies.push([503, ""]);
  const login =
    "<servers><server><id>barn</id><username>me</username><password>${env.BARN_KEY}</password></server></servers>";
  expect(await fetchWith(login)).toEqual({ content: CONTENT });
  expect(requests.at(-1)).toEqual({ url: `/maven/${PATH}`, authorization: basic("me:s3cret") });
});

test("a jar with another checksum is refused, and not kept", async () => {
  replies.push([200, "straw"]);
  expect(await fetchWith()).toEqual({ error: expect.stringContaining("its SHA-256 is not the one that windrow pins") });
});

test("the local repository spares a request, unless its copy is damaged", async () => {
  const local = "<localRepository>${user.home}/jars</localRepository>";
  expect(await fetchWith(local, { [`jars/${PATH}`]: CONTENT })).toEqual({ content: CONTENT });
  expect(requests).toHaveLength(0);
  expect(await fetchWith(local, { [`jars/${PATH}`]: "straw" })).toEqual({ content: CONTENT });
});

test("Maven's proxy is used, except for its nonProxyHosts, and so is the environment's", async () => {
  const proxy = (more) => `<proxies><proxy><host>127.0.0.1</host><port>${port}</port>${more}</proxy></proxies>`;
  await fetchWith(proxy("<nonProxyHosts>localhost|127.*</nonProxyHosts>"));
  expect(tunnels).toEqual([]);
  expect(await fetchWith(proxy("<username>me</username><password>p@ss</password>"))).toEqual({ content: CONTENT });
  vi.stubEnv("HTTP_PROXY", `http://you:word@127.0.0.1:${port}`);
  await fetchWith();
  expect(tunnels).toEqual([basic("me:p@ss"), basic("you:word")]);
});

test.each([
  [[mirror("a", "*", "http://127.0.0.1/a"), mirror("b", "central", "http://127.0.0.1/b")], "http://127.0.0.1/b"],
  [
    [mirror("a", "*,!central", "http://127.0.0.1/a"), mirror("b", "x, external:*", "http://127.0.0.1/b")],
    "http://127.0.0.1/b",
  ],
  [[mirror("a", "external:http:*", "http://127.0.0.1/a")], "https://repo.maven.apache.org/maven2"],
])("the mirror of Central is chosen as Maven chooses it: %#", (mirrors, repository) => {
  useSettings(`<mirrors>${mirrors.join("")}</mirrors>`);
  expect(mavenSettings().repository).toBe(repository);
});
