// Real servers on loopback, for the actions that speak to one.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createTcpServer } from "node:net";
import { json } from "node:stream/consumers";
import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";
import ssh2 from "ssh2";
import { folderWith } from "./folders.ts";

async function listen(server) {
  server.listen(0, "127.0.0.1");
  await once(server, "listening");
  return { port: server.address().port, stop: () => void server.close() };
}

/** Refuses mail for anyone at refused.test. With `password`, wants "ada" to log in. With `tls`, it offers STARTTLS. */
export async function startMailServer({ password, tls } = {}) {
  const mails = [];
  const smtp = new SMTPServer({
    authOptional: !password,
    allowInsecureAuth: !tls,
    key: tls?.key,
    cert: tls?.cert,
    disableReverseLookup: true,
    disabledCommands: tls ? [] : ["STARTTLS"],
    onAuth: (given, _, reply) =>
      given.username === "ada" && given.password === password
        ? reply(null, { user: "ada" })
        : reply(new Error(`${given.password} is wrong`)),
    onRcptTo: ({ address }, _, reply) => reply(address.endsWith("@refused.test") ? new Error("No such user") : null),
    async onData(stream, { envelope, secure }, reply) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      mails.push({ ...(await simpleParser(stream)), recipients, secure });
      reply();
    },
  });
  // A client that distrusts the certificate hangs up.
  smtp.on("error", () => {});
  return { mails, ...(await listen(smtp.server)) };
}

/** ssh2 now and then writes an ed25519 key that it cannot read. */
export const newKeyPair = () => ssh2.utils.generateKeyPairSync("ecdsa", { bits: 256 });

/** Runs commands with sh, in `home`, for whoever has `userKey` or `password`. */
export async function startSshServer({ home = folderWith(), password } = {}) {
  const [hostKey, userKey] = [newKeyPair(), newKeyPair()];
  const allowed = ssh2.utils.parseKey(userKey.public);
  const logins = [];
  const isAllowed = ({ method, key, blob, signature, hashAlgo, password: given }) => {
    if (method === "password") return given === password;
    if (method !== "publickey" || !key.data.equals(allowed.getPublicSSH())) return false;
    return !signature || allowed.verify(blob, signature, hashAlgo) === true;
  };
  const server = new ssh2.Server({ hostKeys: [hostKey.private] }, (client) => {
    client.on("error", () => {});
    client.on("authentication", (attempt) => {
      if (!isAllowed(attempt)) return attempt.reject();
      logins.push(attempt.username);
      attempt.accept();
    });
    client.on("session", (accept) =>
      accept().on("exec", (open, _, { command }) => runInChannel(open(), command, home)),
    );
  });
  return { hostKey: hostKey.public, userKey: userKey.private, logins, ...(await listen(server._srv)) };
}

function runInChannel(channel, command, cwd) {
  const child = spawn("sh", ["-c", command], { cwd });
  channel.pipe(child.stdin).on("error", () => {});
  child.stdout.pipe(channel, { end: false });
  child.stderr.pipe(channel.stderr, { end: false });
  child.on("close", (status) => {
    channel.exit(status);
    channel.end();
  });
}

export function git(cwd, ...args) {
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  return execFileSync("git", [...identity, ...args], { cwd, encoding: "utf8", stdio: "pipe" });
}

/** Serves the repositories below `folder` through git's own CGI program. Those under /private want `password`. */
export function startGitServer(folder, { password } = {}) {
  const server = createServer((request, response) => {
    const { pathname, search } = new URL(request.url, "http://127.0.0.1");
    const isLoggedIn = request.headers.authorization === `Basic ${btoa(`ada:${password}`)}`;
    if (pathname.startsWith("/private") && !isLoggedIn) return void response.writeHead(401).end();
    const env = {
      PATH: process.env.PATH,
      GIT_PROJECT_ROOT: folder,
      GIT_HTTP_EXPORT_ALL: "1",
      PATH_INFO: pathname.replace(/^\/private/, ""),
      QUERY_STRING: search.slice(1),
      REQUEST_METHOD: request.method,
      CONTENT_TYPE: request.headers["content-type"],
    };
    const backend = spawn("git", ["http-backend"], { env });
    request.pipe(backend.stdin).on("error", () => {});
    backend.stdout.toArray().then((chunks) => {
      const answer = Buffer.concat(chunks);
      const head = answer.toString("latin1", 0, answer.indexOf("\r\n\r\n") + 4);
      const type = /Content-Type: (.*)/.exec(head)?.[1] ?? "text/plain";
      response.writeHead(Number(/Status: (\d+)/.exec(head)?.[1] ?? 200), { "content-type": type });
      response.end(answer.subarray(head.length));
    });
  });
  return listen(server);
}

/** Serves the repositories below `folder` by git's own protocol. */
export function startGitDaemon(folder) {
  const server = createTcpServer({ pauseOnConnect: true }, (socket) => {
    const options = [
      "--inetd",
      "--export-all",
      "--informative-errors",
      "--log-destination=none",
      `--base-path=${folder}`,
    ];
    spawn("git", ["daemon", ...options], { stdio: [socket, socket, "ignore"] }).on("exit", () => socket.destroy());
  });
  return listen(server);
}

/** Answers GetSecretValue with the JSON of a member of `secrets`. */
export function startSecretsManager(secrets) {
  const server = createServer(async (request, response) => {
    const { SecretId } = await json(request);
    response.end(JSON.stringify({ SecretString: JSON.stringify(secrets[SecretId]) }));
  });
  return listen(server);
}
