// How a repository is reached, for each scheme of its URI. isomorphic-git speaks only HTTP, so the others are tunnelled.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createConnection } from "node:net";
import type { Readable, Writable } from "node:stream";
import { text } from "node:stream/consumers";
import type { GitAuth, HttpClient } from "isomorphic-git";
import http from "isomorphic-git/http/node";
import { UserError } from "../../errors.ts";
import { resolvePath } from "../../hadoop/root.ts";
import { childText } from "../../oozie/xml/element.ts";
import { shellQuote } from "../../programs/commands/command.ts";
import type { ActionContext } from "../action.ts";
import { movedHost } from "../hosts.ts";
import type { Secrets } from "../secrets.ts";

export interface Remote {
  /** For isomorphic-git, which takes only an HTTP URL. */
  url: string;
  http: HttpClient;
  onAuth?: () => GitAuth | undefined;
  close?(): void;
}

type Opener = (url: URL, context: ActionContext, secrets: Secrets) => Remote | Promise<Remote>;

const OPENERS: Record<string, Opener> = {
  "http:": overHttp,
  "https:": overHttp,
  "ssh:": overSsh,
  "git:": overTcp,
  "file:": onThisMachine,
};

/** Nothing is ever sent to it. */
const TUNNEL_URL = "http://tunnel.invalid/repository";

export async function openRemote(uri: string, context: ActionContext, secrets: Secrets): Promise<Remote> {
  const url = moved(parseUri(uri), context);
  const open = OPENERS[url.protocol];
  if (!open) throw new UserError(`${url.protocol} is not https:, http:, ssh:, git: or file:.`);
  return open(url, context, secrets);
}

/** `git@host:path` is short for an ssh: URL whose path starts at the user's home. */
function parseUri(uri: string): URL {
  const [, host, path] = /^([^/:]{2,}):(?!\/\/)(.*)$/.exec(uri.replace(/^file:.*/, "")) ?? [];
  const whole = host && path ? `ssh://${host}${path.startsWith("/") ? "" : "/~/"}${path}` : uri;
  if (!URL.canParse(whole)) throw new UserError("it is not a URI, such as https://HOST/PATH.");
  return new URL(whole);
}

/** A connection over SSH looks its own host up. */
function moved(url: URL, { run }: ActionContext): URL {
  const host = movedHost(run.properties, url.hostname);
  if (!host || (url.protocol === "ssh:" && !host.includes("://"))) return url;
  return parseUri(`${host.includes("://") ? "" : `${url.protocol}//`}${host}${url.pathname}`);
}

function overHttp(url: URL, _: ActionContext, secrets: Secrets): Remote {
  const { WINDROW_GIT_USERNAME: username = "git", WINDROW_GIT_PASSWORD: password } = secrets;
  const isForThisHost = [url.host, url.hostname].includes(secrets.WINDROW_GIT_HOST ?? url.host);
  const offers = password && isForThisHost ? [{ username, password }] : [];
  return { url: url.href, http, onAuth: () => offers.pop() };
}

async function overSsh(url: URL, context: ActionContext): Promise<Remote> {
  const { connect, execute } = await import("../ssh/connection.ts");
  const user = url.username && `${decodeURIComponent(url.username)}@`;
  const client = await connect(context, user + url.host, await keyOf(context));
  const path = decodeURIComponent(url.pathname).replace(/^\/~\//, "");
  const open = async () => {
    const { channel } = await execute(client, `git-upload-pack ${shellQuote(path.replace(/^-/, "./-"))}`);
    return { input: channel, output: channel, errors: channel.stderr };
  };
  return { url: TUNNEL_URL, http: tunnel(open), close: () => client.end() };
}

async function keyOf({ body, store, root }: ActionContext): Promise<Buffer | undefined> {
  const path = childText(body, "key-path");
  if (!path) return undefined;
  const key = await store.get(resolvePath(root, path));
  if (!key) throw new UserError(`the key ${path} does not exist.`);
  return key;
}

function overTcp(url: URL): Remote {
  const closing = new AbortController();
  const request = `git-upload-pack ${decodeURIComponent(url.pathname)}\0host=${url.host}\0`;
  const open = async () => {
    const socket = createConnection({ host: url.hostname, port: Number(url.port || 9418), signal: closing.signal });
    await once(socket, "connect");
    socket.write((Buffer.byteLength(request) + 4).toString(16).padStart(4, "0") + request);
    return { input: socket, output: socket };
  };
  return { url: TUNNEL_URL, http: tunnel(open), close: () => closing.abort() };
}

/** The one way that needs the git command. */
function onThisMachine(url: URL): Remote {
  const closing = new AbortController();
  const open = async () => {
    const git = spawn("git", ["upload-pack", decodeURIComponent(url.pathname)], { signal: closing.signal });
    await once(
      git.on("error", () => {}),
      "spawn",
    ).catch(() => {
      throw new UserError("a file: URI needs the git command.");
    });
    return { input: git.stdin, output: git.stdout, errors: git.stderr };
  };
  return { url: TUNNEL_URL, http: tunnel(open), close: () => closing.abort() };
}

export interface UploadPack {
  input: Writable;
  output: Readable;
  errors?: Readable;
}

/** What an HTTP server puts before the list of references. */
const SERVICE_LINE = Buffer.from("001e# service=git-upload-pack\n0000");
const FLUSH = "0000";

/** `open` starts a new git-upload-pack, for each request has one of its own. */
function tunnel(open: () => Promise<UploadPack>): HttpClient {
  return {
    async request({ url, method, body = [] }) {
      const { input, output, errors } = await open();
      input.on("error", () => {}); // The output tells of it, by ending.
      const complaint = errors ? text(errors).catch(() => "") : "";
      const chunks = output[Symbol.asyncIterator]();
      const references = await readReferences(chunks);
      if (!references) throw new Error((await complaint).trim() || "the server closed the connection");

      const isListing = method === "GET";
      if (isListing) input.end(FLUSH);
      else for await (const chunk of body) input.write(chunk);
      const type = `application/x-git-upload-pack-${isListing ? "advertisement" : "result"}`;
      const answer = isListing ? inTurn([SERVICE_LINE, references]) : chunks;
      return { url, method, statusCode: 200, statusMessage: "OK", headers: { "content-type": type }, body: answer };
    },
  };
}

/** The packets up to the first flush, after which the server waits. Undefined if they stop short. */
async function readReferences(chunks: AsyncIterator<Buffer>): Promise<Buffer | undefined> {
  let received = Buffer.alloc(0);
  let offset = 0;
  for (let next = await chunks.next(); !next.done; next = await chunks.next()) {
    received = Buffer.concat([received, next.value]);
    while (offset + FLUSH.length <= received.length) {
      const length = received.toString("latin1", offset, offset + FLUSH.length);
      if (length === FLUSH) return received;
      if (!/^[\da-f]{4}$/.test(length)) throw new Error("the answer is not git's");
      if (received.toString("latin1", 4, 8) === "ERR ") throw new Error(received.toString("utf8", 8).trim());
      offset += Number.parseInt(length, 16);
    }
  }
  return undefined;
}

async function* inTurn(chunks: Uint8Array[]): AsyncGenerator<Uint8Array> {
  yield* chunks;
}
