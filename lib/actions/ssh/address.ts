import { UserError } from "../../errors.ts";
import type { ActionContext } from "../action.ts";
import { movedHost } from "../hosts.ts";

export interface Server {
  username: string;
  host: string;
  port: number;
}

const ADDRESS = /^(?:(?<username>.+)@)?(?:\[(?<ipv6>.+)\]|(?<name>[\w.-]+))(?::(?<port>\d+))?$/;

/** Where `[USER@]HOST[:PORT]` leads, in this run. */
export function serverAt(address: string, { root, run }: ActionContext): Server {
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
