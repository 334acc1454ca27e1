// An SSH connection, for the ssh and git actions. Lambda has no ssh command.

import { createHash } from "node:crypto";
import ssh2, { type Client, type ClientChannel, type ServerHostKeyAlgorithm } from "ssh2";
import { codeOf, UserError } from "../../errors.ts";
import type { ActionContext } from "../action.ts";
import { ActionError } from "../action-error.ts";
import { movedHost } from "../hosts.ts";
import { readSecrets, type Secrets, safeMessageOf } from "../secrets.ts";
import { type KnownKey, knownHosts, knownKeys, waysToLogIn } from "./keys.ts";

const HOST_KEY_ALGORITHMS: ServerHostKeyAlgorithm[] = [
  "ssh-ed25519",
  "ecdsa-sha2-nistp256",
  "ecdsa-sha2-nistp384",
  "ecdsa-sha2-nistp521",
  "rsa-sha2-512",
  "rsa-sha2-256",
  "ssh-rsa",
];

/** `address` is `[USER@]HOST[:PORT]`. `key` is tried before the machine's own. The caller ends the connection. */
export async function connect(context: ActionContext, address: string, key?: Buffer): Promise<Client> {
  const server = serverAt(address, context);
  const secrets = await readSecrets();
  const known = knownKeys(await knownHosts(secrets), server.host, server.port);
  const authHandler = await waysToLogIn(server.username, secrets, key);

  const client = new ssh2.Client();
  return new Promise((resolve, reject) => {
    const hostVerifier = (offered: Buffer) => {
      const doubt = doubtAbout(offered, known, secrets.WINDROW_SSH_KNOWN_HOSTS !== undefined);
      const subject = `The key of ${server.host}, ${fingerprintOf(offered)},`;
      if (doubt) reject(new ActionError("error", "AUTH_FAILED", `${subject} ${doubt}`));
      else if (known.length === 0) context.log(`${subject} is not in known_hosts, and was taken on trust.\n`);
      return !doubt;
    };
    client.on("ready", () => resolve(client));
    client.on("error", (error) => reject(failure(error, server, secrets)));
    client.on("close", () => reject(failure(new Error("it closed the connection"), server, secrets)));
    const algorithms = { serverHostKey: preferring(known) };
    client.connect({ ...server, authHandler, hostVerifier, algorithms, keepaliveInterval: 15_000 });
  });
}

/** Starts `command` in the remote user's shell. `status` is undefined if the command ended without giving one. */
export function execute(client: Client, command: string) {
  return new Promise<{ channel: ClientChannel; status: Promise<number | undefined> }>((resolve, reject) => {
    client.exec(command, (error, channel) => {
      if (error) return reject(new UserError(`The server would not run the command: ${error.message}`));
      const status = new Promise<number | undefined>((settle) => {
        channel.on("exit", (code) => settle(code ?? undefined)).on("close", () => settle(undefined));
      });
      resolve({ channel, status });
    });
  });
}

/** Like Oozie, windrow trusts a server that it has never heard of, unless it has been given a list. */
function doubtAbout(offered: Buffer, known: KnownKey[], mustBeKnown: boolean): string | undefined {
  const listed = known.filter(({ key }) => key.equals(offered));
  if (listed.some(({ isRevoked }) => isRevoked)) return "has been revoked.";
  if (listed.length > 0) return undefined;
  if (known.some(({ isRevoked }) => !isRevoked)) return "is not the one in known_hosts.";
  return mustBeKnown ? "is not in WINDROW_SSH_KNOWN_HOSTS." : undefined;
}

/** A server has a key of each type, and must be asked for one that is known. */
function preferring(known: KnownKey[]): ServerHostKeyAlgorithm[] {
  const isKnown = (algorithm: string) => known.some(({ type }) => type === algorithm.replace(/^rsa-.*/, "ssh-rsa"));
  return HOST_KEY_ALGORITHMS.toSorted((a, b) => Number(isKnown(b)) - Number(isKnown(a)));
}

const fingerprintOf = (key: Buffer) => `SHA256:${createHash("sha256").update(key).digest("base64").replace(/=$/, "")}`;

function failure(error: Error & { level?: string }, { username, host, port }: Server, secrets: Secrets): ActionError {
  if (error.level === "client-authentication") {
    const advice = "Set WINDROW_SSH_KEY or WINDROW_SSH_PASSWORD.";
    return new ActionError("error", "AUTH_FAILED", `${host} did not let ${username} log in. ${advice}`);
  }
  const code = ["ENOTFOUND", "EAI_AGAIN"].includes(codeOf(error) ?? "")
    ? "COULD_NOT_RESOLVE_HOST"
    : "COULD_NOT_CONNECT";
  return new ActionError("error", code, `${host}:${port} cannot be reached: ${safeMessageOf(error, secrets)}`);
}

export interface Server {
  username: string;
  host: string;
  port: number;
}

const ADDRESS = /^(?:(?<username>.+)@)?(?:\[(?<ipv6>.+)\]|(?<name>[\w.-]+))(?::(?<port>\d+))?$/;

/** Where `[USER@]HOST[:PORT]` leads, in this run. */
function serverAt(address: string, { root, run }: ActionContext): Server {
  const written = parseAddress(address);
  const moved = parseAddress(movedHost(run.properties, written.host) ?? address);
  return {
    username: moved.username ?? written.username ?? root.user,
    host: moved.host,
    port: moved.port ?? written.port ?? 22,
  };
}

function parseAddress(address: string): Partial<Server> & { host: string } {
  const { username, ipv6, name, port } = ADDRESS.exec(address)?.groups ?? {};
  const host = ipv6 ?? name;
  if (!host || Number(port) > 65535) throw new UserError(`"${address}" is not of the form [USER@]HOST[:PORT].`);
  return { username, host, port: port ? Number(port) : undefined };
}
