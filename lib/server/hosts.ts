// Keeps web pages from elsewhere away from the server, which a browser on this machine could otherwise reach for them.
import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import { HttpRefusal } from "./route.ts";

export const isLoopback = (host: string): boolean =>
  host === "localhost" || host === "::1" || (isIP(host) === 4 && host.startsWith("127."));

export interface HostRule {
  /** In lower case. Loopback's names are always allowed. */
  names: string[];
  /** Whether any IP address will do. Unlike a name, one cannot be pointed at this server by a stranger. */
  allowsAddresses: boolean;
}

/** Gives the host and port that the caller asked for. */
export function checkHostAndOrigin(rule: HostRule, { host = "", origin }: IncomingHttpHeaders): string {
  const [, name, address] = /^(?:([\w.-]+)|\[([\da-f:.]+)\])(?::\d+)?$/.exec(host.toLowerCase()) ?? [];
  const asked = name ?? address ?? "";
  if (!(isLoopback(asked) || rule.names.includes(asked) || (rule.allowsAddresses && isIP(asked)))) {
    throw new HttpRefusal(403, `This server does not go by the name "${host}". Add it with --allow-host.`, "E1400");
  }
  if (origin !== undefined && origin.toLowerCase().replace(/^https?:\/\//, "") !== host.toLowerCase()) {
    throw new HttpRefusal(403, `A page from ${origin} may not call this server.`, "E1400");
  }
  return host;
}
